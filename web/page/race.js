// Four lessons on one input, side by side. With each step of the race, each may make one comparison.

const RACERS = ["naive", "kmp", "z", "rabin-karp"];

const RACE = {
  title: "A race",
  idea: "Four searches get the same input, and each may make one comparison in each step. On plain text they "
    + "differ little. Repetition makes the naive search read the same characters again and again, and a weak hash "
    + "does the same to Rabin-Karp. KMP and Z never need more than two comparisons for each character.",
  rules: [
    "Comparing two characters counts one, and so does comparing two hashes.",
    "KMP and Z first build a table from the pattern. That counts too, and is striped.",
    "The arithmetic that rolls a hash is not counted.",
  ],
};

function makeLane(lesson) {
  const shown = row => row.kind === "symbols";
  const steps = lesson.steps.map(step => ({ ...step, rows: step.rows.filter(shown) }));
  const status = element("span", ""), box = element("div", "scrolls");
  return {
    ...lesson.meter, steps, status, total: steps.at(-1).count, board: makeBoard(box, steps, 28),
    node: element("div", "lane", element("h3", "", lesson.title, status), box),
  };
}

function makeRace(lessons) {
  const lanes = lessons.map(makeLane), totals = lanes.map(lane => lane.total), most = Math.max(...totals);
  drawFrame(RACE, "Comparisons");
  drawLegend(lanes.flatMap(lane => lane.steps), lessons[0].graph);
  makeGraph(byId("graph"), lessons[0].graph);
  byId("board").replaceChildren(...lanes.map(lane => lane.node));
  byId("board").style.minHeight = "";

  function sentence(clock) {
    if (clock < most) return `Each has had ${clock} comparison${clock === 1 ? "" : "s"}.`;
    const order = lanes.toSorted((one, other) => one.total - other.total);
    return `All are done: ${order.map(lane => `${lane.own} ${lane.total}`).join(", ")}.`;
  }

  function draw(clock) {
    for (const { steps, total, board, node, status } of lanes) {
      // The step that made the comparison, not those that follow from it.
      const step = clock >= total ? steps.at(-1) : steps.find(step => step.count >= clock);
      board.draw(step);
      board.follow(step);
      const place = ["first", "second", "third", "fourth"][totals.filter(other => other < total).length];
      status.textContent = clock >= total ? `${place}, with ${total}` : step.phase;
      node.classList.toggle("done", clock >= total);
    }
    write(byId("sentence"), sentence(clock));
    write(byId("result"), clock === most ? lanes[0].steps.at(-1).result : "");
    byId("meters").replaceChildren(...lanes.map(({ own, total, preparation }) =>
      meter("own", own, { count: Math.min(clock, total), total, most, preparation })));
  }

  function fit() {
    lanes.forEach(lane => lane.board.fit());
    for (const part of ["sentence", "result"]) reserve(byId(part), [most], draw);
  }

  // There is no sentence to read at each step, so it plays faster than a lesson.
  return { length: most + 1, phases: [{ name: "Race", start: 0 }], pace: .15, draw, fit };
}
