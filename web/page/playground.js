// Keeps the form, the address and the stage in step. `input` is what all three show.

// Far beyond what can be drawn. A field that holds much more makes the browser itself slow.
const LONGEST_FIELD = 2000;
// How long typing must pause before the lesson is made again, in milliseconds.
const TYPING_PAUSE = 150;

const form = byId("input"), controls = form.elements;
const player = makePlayer(index => setAddress(address(index)));
let explain, input, typed = false, waiting = null;

// An address that names no algorithm of ours gets the library's message, and these fields.
const chosen = () => ALGORITHMS.get(input.algorithm) ?? ALGORITHMS.get("kmp");
const preset = (algorithm, values) => ({ ...BLANK, ...values, algorithm });
const example = algorithm => preset(algorithm, ALGORITHMS.get(algorithm)?.presets.Example);

function address(index) {
  const { fields } = chosen(), pairs = [["algorithm", input.algorithm]];
  const patterns = input.patterns.slice(0, fields.patterns ? Infinity : fields.pattern ? 1 : 0);
  pairs.push(...patterns.map(pattern => ["pattern", pattern]));
  pairs.push(...["text", "base", "modulus"].filter(name => fields[name]).map(name => [name, input[name]]));
  if (fields.transpositions && input.transpositions) pairs.push(["transpositions", "1"]);
  return new URLSearchParams([...pairs, ["step", index + 1]]);
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1)), algorithm = given.get("algorithm") ?? "kmp";
  typed = given.has("pattern") || given.has("text");
  input = typed ? preset(algorithm, { patterns: given.getAll("pattern") }) : example(algorithm);
  for (const name of ["text", "base", "modulus"]) input[name] = given.get(name) ?? input[name];
  input.transpositions = ["1", "true", ""].includes(given.get("transpositions"));
  drawForm();
  run((parseInt(given.get("step"), 10) || 1) - 1);
}

function drawForm() {
  const { fields, presets } = chosen();
  const values = { ...input, pattern: input.patterns[0] ?? "", patterns: input.patterns.join("\n") };
  controls.algorithm.value = input.algorithm;
  controls.transpositions.checked = input.transpositions;
  for (const name of ["pattern", "patterns", "text", "base", "modulus", "transpositions"]) {
    const label = controls[name].closest("label");
    label.hidden = !fields[name];
    label.querySelector("span").textContent = fields[name] ?? "";
    if (name !== "transpositions") controls[name].value = values[name].slice(0, LONGEST_FIELD);
  }
  // They are kept while they stay the same, so that one that has the focus keeps it.
  if (byId("presets").dataset.of === input.algorithm) return;
  byId("presets").dataset.of = input.algorithm;
  byId("presets").replaceChildren(...Object.entries(presets).map(([name, values]) =>
    Object.assign(element("button", "", name), { type: "button", onclick: () => use(preset(input.algorithm, values)) })));
}

function use(untyped) {
  [input, typed] = [untyped, false];
  drawForm();
  run(0);
}

// With a message, there is nothing to play.
function say(message) {
  byId("message").textContent = message && `${message}.`;
  for (const part of document.querySelectorAll("main, footer, #idea")) part.hidden = Boolean(message);
  if (message) player.load(null);
}

function run(index) {
  clearTimeout(waiting);
  waiting = null;
  const isRace = input.algorithm === "race";
  let lessons;
  try {
    lessons = (isRace ? RACERS : [input.algorithm]).map(algorithm => explain({ ...input, algorithm }));
  } catch (error) {
    byId("title").textContent = "String algorithms";
    return say(error.message);
  }
  say("");
  player.load(isRace ? makeRace(lessons) : makeStage(lessons[0]), index);
  player.go(index);
}

function changeAlgorithm(algorithm) {
  if (!typed) return use(example(algorithm));
  // What was typed stays, so that algorithms can be compared on it. The example fills what is missing.
  const { patterns, text } = example(algorithm);
  input = { ...input, algorithm, patterns: input.patterns.length ? input.patterns : patterns, text: input.text || text };
  drawForm();
  run(0);
}

function listen() {
  form.addEventListener("beforeinput", event => {
    const added = event.data ?? event.dataTransfer?.getData("text/plain") ?? "";
    if (added.length <= LONGEST_FIELD) return;
    event.preventDefault();
    byId("message").textContent = "That is far too long to draw, so it was not put in.";
  });
  form.addEventListener("input", ({ target: { name, value, checked } }) => {
    if (name === "algorithm") return changeAlgorithm(value);
    if (name === "pattern") input.patterns = [value].filter(Boolean);
    else if (name === "patterns") input.patterns = value.split("\n").filter(Boolean);
    else input[name] = name === "transpositions" ? checked : value;
    typed = true;
    player.load(null);
    clearTimeout(waiting);
    waiting = setTimeout(run, TYPING_PAUSE, 0);
  });
  // Whoever leaves a field is about to use the controls, which must not lag behind.
  form.addEventListener("focusout", () => waiting !== null && run(0));
  form.addEventListener("submit", event => {
    event.preventDefault();
    if (waiting !== null) run(0);
    byId("forward").focus();
  });
  // On a small screen the form pushes the drawing under the controls.
  for (const type of ["click", "change"]) {
    byId("controls").addEventListener(type, () => byId("stage").scrollIntoView({ block: "nearest" }));
  }
  addEventListener("hashchange", readAddress);
}

controls.algorithm.append(...[...ALGORITHMS].map(([value, { name }]) => new Option(name, value)));
loadLibrary(JSON.parse(byId("data").textContent)).then(loaded => {
  explain = loaded;
  listen();
  readAddress();
}, () => say("this page needs WebAssembly, which the browser has refused"));
