// Shows one step at a time. The steps were recorded from the library; nothing is computed here.

const byId = id => document.getElementById(id);
const lesson = JSON.parse(byId("lesson").textContent), steps = lesson.steps, last = steps.length - 1;
const board = makeBoard(byId("board"), steps, lesson.graph.nodes.length ? 34 : 46);
const graph = makeGraph(byId("graph"), lesson.graph);
let current = 0, timer = null;

// U+0001 stands on both sides of users' text.
function write(target, sentence) {
  target.replaceChildren(...sentence.split("\u0001").map((part, index) => index % 2 ? element("code", "", part) : part));
}

function drawMeters(step) {
  const { own, naive, preparation } = lesson.meter, most = Math.max(1, steps[last].count, steps[last].naive);
  function meter(kind, name, count, total, prepared) {
    const bars = [["bar preparation", prepared], ["bar", count - prepared]].map(([className, amount]) => {
      const bar = element("span", className);
      bar.style.width = `${100 * amount / total || 0}%`;
      return bar;
    });
    const track = element("div", "track", ...bars);
    track.style.width = `${100 * total / most}%`;
    const figures = element("span", "", element("b", "", String(count)), element("span", "total", ` of ${total}`));
    return element("div", `meter ${kind}`, element("span", "", name), figures, track);
  }
  byId("meters").replaceChildren(
    meter("own", own, step.count, steps[last].count, Math.min(step.count, preparation)),
    meter("naive", naive, step.naive, steps[last].naive, 0),
    preparation ? element("p", "", `Striped: ${preparation} to prepare, once for any text.`) : "");
}

function drawLegend() {
  const meanings = { equal: "equal", differ: "different", known: "matched", current: "current", source: "consulted" };
  const used = new Set(steps.flatMap(step => [...step.states, ...step.rows.flatMap(row => row.marks)].map(([, mark]) => mark)));
  const keys = Object.entries(meanings).filter(([mark]) => used.has(mark)).map(([mark, meaning]) => [`cell ${mark}`, meaning]);
  if (lesson.graph.link) keys.push(["key-link", `${lesson.graph.link} (faint: to the root)`]);
  if (lesson.graph.nodes.some(node => node.word !== null)) keys.push(["key-word", "a word ends here"]);
  if (lesson.graph.nodes.some(node => node.copy)) keys.push(["key-copy", "a copy"]);
  byId("legend").append(...keys.map(([className, meaning]) => element("li", "", element("span", className), meaning)));
}

function show(index) {
  current = Math.max(0, Math.min(last, index));
  const step = steps[current];
  write(byId("sentence"), step.sentence);
  write(byId("result"), step.result);
  for (const view of [board, graph]) {
    view.draw(step, current);
    view.follow(step);
  }
  drawMeters(step);
  [...byId("rules").children].forEach((item, rule) => item.ariaCurrent = rule === step.rule);
  [...byId("phases").children].forEach(button => button.ariaCurrent = button.textContent === step.phase);
  byId("slider").value = current + 1;
  byId("position").textContent = `${current + 1} / ${steps.length}`;
  byId("back").ariaDisabled = current === 0;
  byId("forward").ariaDisabled = current === last;
}

// Gives each part the height of its tallest step, so that the controls stay where they are.
function fit() {
  board.fit();
  graph.fit();
  function reserve(box, samples, draw) {
    box.style.minHeight = "";
    box.style.minHeight = `${Math.max(...samples.map(sample => (draw(sample), box.offsetHeight)))}px`;
  }
  for (const part of ["sentence", "result"]) {
    const longest = steps.map(step => step[part]).sort((one, other) => other.length - one.length).slice(0, 12);
    reserve(byId(part), longest, text => write(byId(part), text));
  }
  reserve(byId("board"), phaseStarts.map(index => steps[index]), board.draw);
  show(current);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = "Play";
  byId("sentence").ariaLive = "polite";
}

function play() {
  byId("play").textContent = "Pause";
  byId("sentence").ariaLive = "off";
  timer = setTimeout(() => {
    show(current + 1);
    current === last ? go(last) : play();
  }, Number(byId("speed").value));
}

// Stops at a step, and notes it in the address, so that it can be linked to.
function go(index) {
  pause();
  show(index);
  // A browser may refuse, in a preview pane or after very many changes.
  try { history.replaceState(null, "", `#${current + 1}`); } catch {}
}

function togglePlay() {
  if (timer !== null) return go(current);
  show(current === last ? 0 : current + 1);
  current === last ? go(last) : play();
}

const stepInAddress = () => (parseInt(location.hash.slice(1), 10) || 1) - 1;
const phaseStarts = [...steps.keys()].filter(index => steps[index].phase !== steps[index - 1]?.phase);
const keys = {
  ArrowLeft: () => go(current - 1),
  ArrowRight: () => go(current + 1),
  Home: () => go(0),
  End: () => go(last),
  " ": togglePlay,
};

byId("back").onclick = keys.ArrowLeft;
byId("forward").onclick = keys.ArrowRight;
byId("play").onclick = togglePlay;
byId("slider").oninput = event => go(event.target.valueAsNumber - 1);
byId("theme").onclick = () => {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
};
addEventListener("keydown", event => {
  // The browser's shortcuts, and the keys that work a focused control, keep their meaning.
  const taken = event.altKey || event.ctrlKey || event.metaKey
    || event.target.matches?.(event.key === " " ? "button, select" : "select");
  if (taken || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
});
addEventListener("resize", fit);
addEventListener("hashchange", () => go(stepInAddress()));

byId("idea").textContent = lesson.idea;
byId("unit").textContent = `${lesson.meter.unit} so far`;
byId("slider").max = steps.length;
byId("rules").append(...lesson.rules.map(rule => element("li", "", rule)));
byId("phases").append(...phaseStarts.map(index =>
  Object.assign(element("button", "", steps[index].phase), { type: "button", onclick: () => go(index) })));
drawLegend();
current = stepInAddress();
fit();
