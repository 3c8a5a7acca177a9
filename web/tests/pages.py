"""What the tests of both browsers share: the page, the command's steps, and ways to look at the page."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "web/dist/index.html").as_uri()

# The sentence, the result and the first counter, as `steps` gives them.
SHOWN = """() => {
  const plain = id => [...document.getElementById(id).childNodes]
    .map(node => node.tagName ? `"${node.textContent}"` : node.textContent).join("");
  return [plain("sentence"), plain("result"), Number(document.querySelector(".meter b").textContent)];
}"""

# Whether all from the sentence down to the drawing is on the screen, and above the controls.
IN_VIEW = """() => {
  const box = id => document.getElementById(id).getBoundingClientRect();
  return box("sentence").top >= -1 && box("board").bottom <= Math.min(innerHeight, box("controls").top) + 1;
}"""

# The pairs of labels in the graph that overlap.
OVERLAPS = """() => {
  const labels = [...document.querySelectorAll("#graph .name, #graph .symbol, #graph .note")]
    .map(label => [label.textContent, label.getBoundingClientRect()])
    .filter(([text, box]) => text && box.width);
  // A label's box is somewhat larger than its letters, and Firefox adds their outline.
  const slack = navigator.userAgent.includes("Firefox") ? 12 : 3;
  const overlap = (one, other) => Math.min(one.right, other.right) - Math.max(one.left, other.left) > slack
    && Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > slack;
  return labels.flatMap(([text, box], at) =>
    labels.slice(0, at).filter(([, other]) => overlap(box, other)).map(([other]) => [text, other]));
}"""


def steps(*arguments: str) -> list[list[object]]:
    command = [str(ROOT / "target/debug/strawl"), "explain", "--json", *arguments]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    return [[step["sentence"], step["result"], step["count"]] for step in map(json.loads, lines)]
