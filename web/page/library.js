// Loads the library's code, which is in the page as base 64. `web/src/lib.rs` is the other side.

// Gives a function from an input to its lesson, which throws the library's message if there is none.
async function loadLibrary(encoded) {
  const bytes = Uint8Array.from(atob(encoded), letter => letter.charCodeAt(0));
  const { buffer, explain, memory } = (await WebAssembly.instantiate(bytes)).instance.exports;
  function view(length) {
    // This may grow the memory, so it comes before the memory is looked at.
    const start = buffer(length);
    return new Uint8Array(memory.buffer, start, length);
  }
  // Half of a surrogate pair is no character, and JSON would pass it on.
  const wellFormed = (_, value) => typeof value === "string" ? value.toWellFormed() : value;
  return input => {
    const request = new TextEncoder().encode(JSON.stringify(input, wellFormed));
    view(request.length).set(request);
    const answer = JSON.parse(new TextDecoder().decode(view(explain())));
    if (typeof answer === "string") throw new Error(answer);
    return answer;
  };
}
