// Four lessons on one input, side by side. With each step of the race, each may make one comparison.

const RACERS = ["naive", "kmp", "z", "rabin-karp"];

const RACE = {
  title: "A race",
  idea: "Four searches get the same input, and each may make one comparison in each step. On plain text they "
    + "differ little. Repetition makes the naive search read the same characters again and again, and a weak hash "
    + "does the same to Rabin-Karp. KMP and Z never need more than 2(n + m) comparisons, for a text of n and a "
    + "pattern of m. They make the same ones, except that Z stops where the pattern no longer fits.",
  rules: [
    "Comparing two characters counts one, and so does comparing two hashes.",
    "KMP and Z first build a table from the pattern. That counts too, and is striped.",
    "The arithmetic that rolls a hash is not counted.",
  ],
};

// For each racer, in the order of `RACERS`: why it would be first and why it would be last, in this race's figures.
function reasons([naive, kmp, , rabinKarp], positions) {
  // The naive search's second counter is how many characters it has reached.
  const repeated = naive.steps.at(-1).count - naive.steps.at(-1).naive;
  const goesBack = repeated ? `goes back over a character ${times(repeated)}` : "never has to go back";
  const hashesAgree = step => step.rows.some(row => row.label === "hash" && row.marks.some(([, mark]) => mark === "equal"));
  const hits = rabinKarp.steps.filter(hashesAgree).length;
  const found = rabinKarp.steps.at(-1).rows.find(row => row.label === "found").cells.filter(Boolean).length;
  const table = `The table costs ${kmp.meter.preparation}`;
  const withTable = {
    first: `${table}, and no character that has matched is compared again.`,
    last: `${table}, and too few matches overlap to repay it.`,
  };
  return [
    {
      first: `The naive search needs no table, and ${goesBack}.`,
      last: `The naive search ${goesBack}.`,
    },
    withTable,
    withTable,
    {
      first: `The hash alone rules out ${positions - hits} of ${positions} positions.`,
      last: `The hashes agree ${times(hits)}, ${hits - found} of them by chance, and each hit must be checked.`,
    },
  ];
}

const times = count => count === 1 ? "once" : `${count} times`;
const names = lanes => new Intl.ListFormat("en").format(lanes.map(lane => lane.own));

function standing(lanes, clock) {
  const done = lanes.filter(lane => lane.total <= clock);
  return `Each has had ${clock} comparison${clock === 1 ? "" : "s"}.${done.length ? ` Done: ${names(done)}.` : ""}`;
}

// Who won, who lost, and why.
function verdict(lanes, why) {
  const totals = lanes.map(lane => lane.total), [least, most] = [Math.min(...totals), Math.max(...totals)];
  if (least === most) return `All four tie, with ${most}.`;
  return [["first", "First", least], ["last", "Last", most]].map(([place, title, total]) => {
    const sharing = [...lanes.keys()].filter(lane => totals[lane] === total);
    const ranking = `${title}: ${names(sharing.map(lane => lanes[lane]))}, with ${total}.`;
    return [ranking, ...new Set(sharing.map(lane => why[lane][place]))].join(" ");
  }).join(" ");
}

function makeLane(lesson) {
  const shown = row => row.kind === "symbols" || row.label.endsWith("hash");
  const steps = lesson.steps.map(step => ({ ...step, rows: step.rows.filter(shown) }));
  const status = element("span", ""), box = element("div", "scrolls");
  return {
    ...lesson.meter, steps, status, total: steps.at(-1).count, board: makeBoard(box, steps, 30),
    node: element("div", "lane", element("h3", "", lesson.title, status), box),
  };
}

function makeRace(lessons, input) {
  const lanes = lessons.map(makeLane), totals = lanes.map(lane => lane.total), most = Math.max(...totals);
  const positions = [...input.text].length - [...input.patterns[0]].length + 1;
  const outcome = positions > 0 ? verdict(lanes, reasons(lessons, positions))
    : "The pattern is longer than the text, so there is no position to try.";
  drawFrame(RACE, "Comparisons");
  drawLegend(lanes.flatMap(lane => lane.steps), lessons[0].graph);
  makeGraph(byId("graph"), lessons[0].graph);
  byId("board").replaceChildren(...lanes.map(lane => lane.node));
  byId("board").style.minHeight = "";

  function draw(clock) {
    for (const { steps, total, board, node, status } of lanes) {
      // The step that made the comparison, not those that follow from it.
      const step = clock >= total ? steps.at(-1) : steps.find(step => step.count >= clock);
      board.draw(step);
      board.follow(step);
      const place = total === most ? "last" : ["first", "second", "third"][totals.filter(other => other < total).length];
      const isShared = totals.filter(other => other === total).length > 1;
      status.textContent = clock >= total ? `${isShared ? "joint " : ""}${place}, with ${total}` : step.phase;
      node.classList.toggle("done", clock >= total);
    }
    write(byId("sentence"), clock === most ? outcome : standing(lanes, clock));
    write(byId("result"), clock === most ? lanes[0].steps.at(-1).result : "");
    byId("meters").replaceChildren(...lanes.map(({ own, total, preparation }) =>
      meter("own", own, { count: Math.min(clock, total), total, most, preparation })));
  }

  function fit() {
    const HEADINGS = 4 * 30, ROWS = 10;
    for (const part of ["sentence", "result"]) reserve(byId(part), [most], draw);
    for (const { board, steps } of lanes) board.fit((roomForDrawing() - HEADINGS) / ROWS * steps[0].rows.length);
  }

  // There is no sentence to read at each step, so it plays faster than a lesson.
  return { length: most + 1, phases: [{ name: "Race", start: 0 }], pace: .15, draw, fit };
}
