// The controls: they step, play and scrub through whatever stage is loaded.

// Browsers ignore a page that changes its address very often, so after a burst the last change waits.
const addressBar = {
  wanted: null,
  recentChanges: 0,

  // Changes the current entry of the history.
  replace(fragment) {
    const MOST_IN_A_SECOND = 9;
    this.wanted = fragment;
    if (this.recentChanges < MOST_IN_A_SECOND) this.flush();
  },

  // Begins a new entry, so that Back leads to the current one.
  push(fragment) {
    this.flush();
    this.wanted = fragment;
    this.flush("pushState");
  },

  flush(method = "replaceState") {
    if (this.wanted === null) return;
    // A preview pane may refuse.
    try { history[method](null, "", `#${this.wanted}`); } catch {}
    this.wanted = null;
    this.recentChanges++;
    setTimeout(() => (this.recentChanges--, this.flush()), 1000);
  },
};

// Scrolls the page, if the step's sentence or drawing is off the screen or under the controls.
function revealStage() {
  const MARGIN = 12;
  const floor = innerHeight - byId("controls").offsetHeight;
  const [sentence, result, stage] = ["sentence", "result", "stage"].map(id => byId(id).getBoundingClientRect());
  if (sentence.top >= 0 && result.bottom <= floor) return;
  // The whole card is shown if it fits. If not even the step does, the drawing counts for more than the sentence.
  scrollBy(0, Math.max(result.bottom - floor, Math.min(sentence.top - MARGIN, stage.bottom + MARGIN - floor)));
}

function setUpTheme() {
  const KEY = "strawl-theme", { dataset } = document.documentElement;
  // A browser may refuse storage, and then the choice lasts as long as the page.
  try { dataset.theme = localStorage.getItem(KEY) ?? ""; } catch {}
  byId("theme").onclick = () => {
    const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = dark ? "light" : "dark";
    try { localStorage.setItem(KEY, dataset.theme); } catch {}
  };
}

// `onShow` is told each step that is shown.
function makePlayer(onShow) {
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
    onShow(current);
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
    revealStage();
  }

  function playFrom(index) {
    show(index);
    if (current === last()) return pause();
    byId("play").textContent = "Pause";
    byId("sentence").ariaLive = "off";
    timer = setTimeout(() => playFrom(current + 1), byId("speed").value * (stage.pace ?? 1));
  }

  function playOrPause() {
    if (timer !== null) pause();
    else playFrom(current === last() ? 0 : current + 1);
    revealStage();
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
    " ": playOrPause,
  };
  byId("back").onclick = () => stage && keys.ArrowLeft();
  byId("forward").onclick = () => stage && keys.ArrowRight();
  byId("play").onclick = () => stage && playOrPause();
  byId("slider").oninput = event => stage && go(event.target.valueAsNumber - 1);

  // The browser's shortcuts, and keys in a field, keep their meaning. A button still takes Enter, and a menu ↑ and ↓.
  const isOurs = event => stage && Object.hasOwn(keys, event.key) && !event.altKey && !event.ctrlKey && !event.metaKey
    && !event.target.matches?.("textarea, input:not(#slider)");
  addEventListener("keydown", event => {
    if (!isOurs(event)) return;
    event.preventDefault();
    if (event.key !== " " || !event.repeat) keys[event.key]();
  });
  // Some browsers press the focused button when Space is released.
  addEventListener("keyup", event => isOurs(event) && event.preventDefault());
  addEventListener("resize", () => stage && fit());
  // The browser would otherwise undo `revealStage` after a reload.
  history.scrollRestoration = "manual";
  setUpTheme();

  return { load, go };
}
