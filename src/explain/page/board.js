// The rows of cells. Users' text enters the page only as text nodes.

const byId = id => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// Scrolls `box` sideways, if that is needed to show what lies from `left` to `right`.
function reveal(box, left, right, covered = 0) {
  if (left < box.scrollLeft + covered || right > box.scrollLeft + box.clientWidth) {
    box.scrollLeft = (left + right - box.clientWidth - covered) / 2;
  }
}

function makeBoard(box, steps, largestCell) {
  // Below these sizes, in pixels, digits are hard to read. A thin row has the same height as in the style sheet.
  const LOWEST_ROW = 26, THIN_ROW = 20;
  const greatest = measure => steps.reduce((most, step) => Math.max(most, ...step.rows.map(measure)), 1);
  const columns = greatest(row => row.offset + row.cells.length);
  const longestText = greatest(row => Math.max(0, ...row.cells.map(text => text.length)));
  const narrowestCell = longestText > 3 ? 38 : longestText > 2 ? 30 : 26;
  const labels = () => parseFloat(getComputedStyle(box).getPropertyValue("--labels"));
  let layout, size;

  // Chooses cells that fill the box's width, and rows that are at most `room` high together.
  function fit(room) {
    const fittingRow = steps.reduce((least, { rows }) => {
      const thin = rows.filter(row => ["ruler", "signs", "span"].includes(row.kind)).length;
      return rows.length === thin ? least : Math.min(least, (room - thin * THIN_ROW) / (rows.length - thin));
    }, largestCell);
    const fittingCell = Math.min(fittingRow, (box.clientWidth - labels()) / columns);
    size = Math.max(narrowestCell, Math.floor(fittingCell));
    box.style.setProperty("--cell", `${size}px`);
    box.style.setProperty("--row", `${Math.max(LOWEST_ROW, Math.min(size, Math.floor(fittingRow)))}px`);
    box.style.setProperty("--columns", columns);
  }

  function cell(text, mark) {
    const length = [...text].length;
    return element("span", `cell ${mark ?? ""} ${length > 4 ? "longer" : length > 2 ? "long" : ""}`, text);
  }

  function draw(step) {
    // While the rows stay the same ones they are kept, so that a change of offset slides.
    const wanted = step.rows.map(row => row.label).join();
    if (layout !== wanted) {
      layout = wanted;
      box.replaceChildren(...step.rows.map(row =>
        element("div", `row ${row.kind}`, element("span", "label", row.label), element("div", "cells"))));
    }
    step.rows.forEach((row, index) => {
      const cells = box.children[index].lastChild, marks = new Map(row.marks);
      cells.replaceChildren(...row.cells.map((text, at) => cell(text, marks.get(at))));
      cells.style.transform = `translateX(calc(${row.offset} * var(--cell)))`;
    });
  }

  // Keeps the step's newest marks in view, or else the start of the row that slides.
  function follow(step) {
    const marked = wanted => step.rows.flatMap(row =>
      row.marks.filter(([, mark]) => wanted(mark)).map(([at]) => row.offset + at));
    const focus = [marked(mark => mark !== "known"), marked(() => true)].find(found => found.length)
      ?? [Math.max(0, ...step.rows.map(row => row.offset))];
    const right = labels() + (Math.max(...focus) + 2) * size;
    const left = Math.max(labels() + (Math.min(...focus) - 1) * size, right - box.clientWidth + labels());
    reveal(box, left, right, labels());
  }

  return { fit, draw, follow };
}
