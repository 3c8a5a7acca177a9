// The controls: they step, play and scrub through whatever stage is loaded.

function setAddress(fragment) {
  // A browser may refuse, in a preview pane or after very many changes.
  try { history.replaceState(null, "", `#${fragment}`); } catch {}
}

// `onStop` is told each step that the reader stops at.
function makePlayer(onStop) {
  let stage = null, current = 0, timer = null;
  const last = () => stage.length - 1;

  function show(index) {
    current = Math.max(0, Math.min(last(), index));
    stage.draw(current);
    const phase = stage.phases.findLastIndex(({ start }) => start <= current);
    [...byId("phases").children].forEach((button, number) => button.ariaCurrent = number === phase);
    byId("slider").value = current + 1;
    byId("position").textContent = `${current + 1} / ${stage.length}`;
    byId("back").ariaDisabled = current === 0;
    byId("forward").ariaDisabled = current === last();
  }

  function pause() {
    clearTimeout(timer);
    timer = null;
    byId("play").textContent = "Play";
    byId("sentence").ariaLive = "polite";
  }

  function go(index) {
    pause();
    show(index);
    onStop(current);
  }

  function playFrom(index) {
    if (index >= last()) return go(index);
    show(index);
    byId("play").textContent = "Pause";
    byId("sentence").ariaLive = "off";
    timer = setTimeout(() => playFrom(current + 1), byId("speed").value * (stage.pace ?? 1));
  }

  function fit() {
    stage.fit();
    show(current);
  }

  // Without a stage, the controls do nothing.
  function load(loaded, index = 0) {
    pause();
    [stage, current] = [loaded, index];
    if (!stage) return;
    byId("slider").max = stage.length;
    byId("phases").replaceChildren(...stage.phases.map(({ name, start }) =>
      Object.assign(element("button", "", name), { type: "button", onclick: () => go(start) })));
    fit();
  }

  const keys = {
    ArrowLeft: () => go(current - 1),
    ArrowRight: () => go(current + 1),
    Home: () => go(0),
    End: () => go(last()),
    " ": () => timer !== null ? go(current) : playFrom(current === last() ? 0 : current + 1),
  };
  byId("back").onclick = keys.ArrowLeft;
  byId("forward").onclick = keys.ArrowRight;
  byId("play").onclick = keys[" "];
  byId("slider").oninput = event => go(event.target.valueAsNumber - 1);
  byId("theme").onclick = () => {
    const { dataset } = document.documentElement;
    const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = dark ? "light" : "dark";
  };
  addEventListener("keydown", event => {
    // The browser's shortcuts, and the keys that work a focused control, keep their meaning.
    const taken = event.altKey || event.ctrlKey || event.metaKey
      || event.target.matches?.(`select, textarea, input:not(#slider)${event.key === " " ? ", button" : ""}`);
    if (taken || !stage || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("resize", () => stage && fit());

  return { load, go };
}
