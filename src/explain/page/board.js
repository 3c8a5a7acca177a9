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
  const SMALLEST_CELL = 26;
  const ends = step => step.rows.map(row => row.offset + row.cells.length);
  const columns = steps.reduce((most, step) => Math.max(most, ...ends(step)), 1);
  const labels = () => parseFloat(getComputedStyle(box).getPropertyValue("--labels"));
  let layout, size;

  function fit() {
    size = Math.max(SMALLEST_CELL, Math.min(largestCell, Math.floor((box.clientWidth - labels()) / columns)));
    box.style.setProperty("--cell", `${size}px`);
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
