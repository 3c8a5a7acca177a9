// Draws one step of a lesson. The steps were recorded from the library; nothing is computed here.

// U+0001 stands on both sides of users' text.
function write(target, sentence) {
  target.replaceChildren(...sentence.split("\u0001").map((part, index) => index % 2 ? element("code", "", part) : part));
}

// A bar for `count` of `total`, on a scale that ends at `most`. Its first part was spent on preparing.
function meter(kind, name, { count, total, most, preparation }) {
  const prepared = Math.min(count, preparation);
  const bars = [["bar preparation", prepared], ["bar", count - prepared]].map(([className, amount]) => {
    const bar = element("span", className);
    bar.style.width = `${100 * amount / total || 0}%`;
    return bar;
  });
  const track = element("div", "track", ...bars);
  track.style.width = `${100 * total / Math.max(1, most)}%`;
  const figures = element("span", "", element("b", "", String(count)), element("span", "total", ` of ${total}`));
  return element("div", `meter ${kind}`, element("span", "", name), figures, track);
}

function drawLegend(steps, graph) {
  const meanings = { equal: "equal", differ: "different", known: "matched", current: "current", source: "consulted" };
  const used = new Set(steps.flatMap(step => [...step.states, ...step.rows.flatMap(row => row.marks)].map(([, mark]) => mark)));
  const keys = Object.entries(meanings).filter(([mark]) => used.has(mark)).map(([mark, meaning]) => [`cell ${mark}`, meaning]);
  if (graph.link) keys.push(["key-link", `${graph.link} (faint: to the root)`]);
  if (graph.nodes.some(node => node.word !== null)) keys.push(["key-word", "a word ends here"]);
  if (graph.nodes.some(node => node.copy)) keys.push(["key-copy", "a copy"]);
  byId("legend").replaceChildren(...keys.map(([className, meaning]) => element("li", "", element("span", className), meaning)));
}

// The parts of the page that stay the same from step to step.
function drawFrame({ title, idea, rules }, unit) {
  document.title = `${title}, step by step`;
  byId("title").textContent = title;
  byId("idea").textContent = idea;
  byId("unit").textContent = `${unit} so far`;
  byId("rules").replaceChildren(...rules.map(rule => element("li", "", rule)));
}

// Gives `box` the height of its tallest sample, so that the controls stay where they are.
function reserve(box, samples, draw) {
  box.style.minHeight = "";
  box.style.minHeight = `${Math.max(...samples.map(sample => (draw(sample), box.offsetHeight)))}px`;
}

// The height that is left for the drawing, on a screen that also shows the sentence, the result and the controls.
function roomForDrawing() {
  const MARGINS = 48;
  const taken = ["sentence", "result", "controls"].reduce((sum, id) => sum + byId(id).offsetHeight, MARGINS);
  return document.documentElement.clientHeight - taken;
}

// What a player plays: the number of steps, the phases with their first steps, `draw` and `fit`.
function makeStage(lesson) {
  const { steps } = lesson, end = steps.at(-1);
  const board = makeBoard(byId("board"), steps, lesson.graph.nodes.length ? 34 : 46);
  const graph = makeGraph(byId("graph"), lesson.graph, end.notes);
  const starts = [...steps.keys()].filter(index => steps[index].phase !== steps[index - 1]?.phase);
  drawFrame(lesson, lesson.meter.unit);
  drawLegend(steps, lesson.graph);

  function draw(index) {
    const step = steps[index], { own, naive, preparation } = lesson.meter, most = Math.max(end.count, end.naive);
    write(byId("sentence"), step.sentence);
    write(byId("result"), step.result);
    byId("result").scrollTop = byId("result").scrollHeight;
    for (const view of [board, graph]) {
      view.draw(step, index);
      view.follow(step);
    }
    byId("meters").replaceChildren(
      meter("own", own, { count: step.count, total: end.count, most, preparation }),
      meter("naive", naive, { count: step.naive, total: end.naive, most, preparation: 0 }),
      preparation ? element("p", "", `Striped: ${preparation} to prepare, once for any text.`) : "");
    [...byId("rules").children].forEach((item, rule) => item.ariaCurrent = rule === step.rule);
  }

  function fit() {
    for (const part of ["sentence", "result"]) {
      const longest = steps.map(step => step[part]).sort((one, other) => other.length - one.length).slice(0, 12);
      reserve(byId(part), longest, text => write(byId(part), text));
    }
    board.fit(roomForDrawing());
    // A phase has its most rows at its start or at its end.
    reserve(byId("board"), starts.flatMap(index => [steps[index], steps.at(index - 1)]), board.draw);
    graph.fit(roomForDrawing() - byId("board").offsetHeight);
  }

  return { length: steps.length, phases: starts.map(start => ({ name: steps[start].phase, start })), draw, fit };
}
