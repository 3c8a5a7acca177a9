// The trie or automaton. It is drawn whole once, and each step shows the parts that exist by then.

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const NODE_RADIUS = 17;
// How far below a node's centre its name is, and how far above it its note.
const CAPTION = 28;
const gap = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

// Points along the curve whose middle lies `bend` to the left of the straight way, between the rims.
function curve(from, to, bend) {
  const POINTS = 60, length = gap(from, to);
  return Array.from({ length: POINTS + 1 }, (_, index) => {
    const along = index / POINTS, aside = 4 * along * (1 - along) * bend / length;
    const across = to.x - from.x, down = to.y - from.y;
    return { x: from.x + along * across + aside * down, y: from.y + along * down - aside * across };
  }).filter(point => gap(point, from) > NODE_RADIUS + 1 && gap(point, to) > NODE_RADIUS + 2);
}

// A tree's edge goes down a trunk that siblings share, so that any number of them stay readable.
function elbow(from, to) {
  const TRUNK = 27, PACE = 4, tip = to.x - NODE_RADIUS - 2, points = [];
  for (let x = from.x + NODE_RADIUS; x < from.x + TRUNK; x += PACE) points.push({ x, y: from.y });
  for (let y = from.y; y < to.y; y += PACE) points.push({ x: from.x + TRUNK, y });
  for (let x = from.x + TRUNK; x < tip; x += PACE) points.push({ x, y: to.y });
  return { points: [...points, { x: tip, y: to.y }], middle: { x: (from.x + TRUNK + tip) / 2 - 2, y: to.y } };
}

const coversName = (spot, { x, y, nameWidth }) =>
  Math.abs(spot.x - x) < nameWidth / 2 + 13 && Math.abs(spot.y - y - CAPTION) < 20;

// The least bent curve that keeps clear of other nodes, of names, and of the arrows so far.
function route(from, to, isLink, places, routes) {
  const closeness = (points, spot, room) => Math.max(0, room - Math.min(...points.map(point => gap(point, spot))));
  const choices = [0, 14, 24, 36, 48, 62, 78, 96, 116].flatMap(bend => [bend, -bend]).map(bend => {
    const points = curve(from, to, bend), middle = points[points.length >> 1];
    let cost = Math.abs(bend) + (bend < 0 ? 6 : 0);
    for (const place of places) {
      cost += isLink ? 0 : 60 * coversName(middle, place);
      if (place !== from && place !== to) cost += 12 * closeness(points, place, NODE_RADIUS + 12);
      cost += (isLink ? 1.5 : 3) * closeness(points, { x: place.x, y: place.y + CAPTION }, 13);
    }
    for (const other of routes) {
      cost += 2 * closeness(points, other.middle, 14) + 2 * closeness(other.points, middle, 14);
      cost += 3 * closeness([middle], other.middle, 20);
    }
    return { points, middle, cost };
  });
  const { points, middle } = choices.reduce((best, choice) => choice.cost < best.cost ? choice : best);
  // Its symbol slides off the middle if a name, a node or another symbol is there.
  const spots = points.toSorted((one, other) => gap(one, middle) - gap(other, middle));
  const isFree = spot => routes.every(other => other.isLink || gap(spot, other.middle) > 27)
    && places.every(place => !coversName(spot, place) && gap(spot, place) > NODE_RADIUS + 8);
  return { points, isLink, middle: spots.find(isFree) ?? middle };
}

function drawArrow(arrow, { points, middle }) {
  const tip = points.at(-1), base = points.findLast(point => gap(point, tip) >= 8) ?? points[0];
  const angle = Math.atan2(tip.y - base.y, tip.x - base.x) * 180 / Math.PI;
  const line = points.slice(0, points.indexOf(base) + 1).map(point => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`);
  const head = shape("polygon", { points: "0,0 -11,-5 -11,5", transform: `translate(${tip.x} ${tip.y}) rotate(${angle})` });
  const kind = arrow.label !== null ? "" : arrow.to === 0 ? "link faint" : "link";
  const drawn = shape("g", { class: `arrow ${kind}` }, shape("path", { d: `M${line.join("L")}` }), head);
  if (arrow.label !== null) drawn.append(shape("text", { class: "symbol", x: middle.x - 3, y: middle.y - 1 }, arrow.label));
  return drawn;
}

// A caption's width is measured, since some scripts are twice as wide as others.
const pen = document.createElement("canvas").getContext("2d");
pen.font = `bold 14px ${getComputedStyle(document.body).getPropertyValue("--mono")}`;
const textWidth = text => pen.measureText(text).width;

// The end of `name` that fits into `room`, and its width.
function shorten(name, room) {
  const letters = [...name], endings = letters.map((_, start) => (start ? "…" : "") + letters.slice(start).join(""));
  const fitting = endings.find(ending => textWidth(ending) <= room) ?? "…";
  return { name: fitting, nameWidth: textWidth(fitting) };
}

function drawNode(node, number, { x, y, name }) {
  const size = 2 * NODE_RADIUS - 2;
  return shape("g", { class: "node", transform: `translate(${x} ${y})` },
    shape("title", {}, node.name || "root"),
    node.copy
      ? shape("rect", { class: "body", x: -size / 2, y: -size / 2, width: size, height: size, rx: 7 })
      : shape("circle", { class: "body", r: NODE_RADIUS }),
    shape("circle", { class: "ring", r: NODE_RADIUS - 4 }),
    shape("text", { class: "number" }, String(number)),
    shape("text", { class: "name", y: CAPTION }, name),
    shape("text", { class: "note", y: -CAPTION }));
}

// `notes` are those of the last step, for which room is left.
function makeGraph(box, graph, notes = []) {
  box.replaceChildren();
  box.hidden = !graph.nodes.length;
  if (box.hidden) return { fit() {}, draw() {}, follow() {} };
  const SMALLEST_SCALE = .86, LARGEST_SCALE = 1.2;
  const noteWidth = Math.max(0, ...notes.map(textWidth));
  // Columns move closer before anything shrinks much.
  const columns = Math.max(...graph.nodes.map(node => node.column));
  const across = Math.max(graph.tree ? 88 : 76, noteWidth + 16, Math.min(124, (box.clientWidth * 1.2 - 70) / columns));
  const down = !graph.tree ? 92 : noteWidth ? 80 : graph.link ? 72 : 60;
  const places = graph.nodes.map(node =>
    ({ x: node.column * across, y: node.row * down, ...shorten(node.name || "root", across - 10) }));

  // Edges choose before links, and short arrows before long ones.
  const routes = new Map();
  const rank = arrow => (arrow.label === null ? 1e6 : 0) + gap(places[arrow.from], places[arrow.to]);
  for (const arrow of [...graph.arrows].sort((one, other) => rank(one) - rank(other))) {
    const coexists = other => other.since < (arrow.until ?? Infinity) && arrow.since < (other.until ?? Infinity);
    const others = [...routes].filter(([other]) => coexists(other)).map(([, found]) => found);
    const from = places[arrow.from], to = places[arrow.to], isLink = arrow.label === null;
    routes.set(arrow, graph.tree && !isLink ? elbow(from, to) : route(from, to, isLink, places, others));
  }
  const arrows = graph.arrows.map(arrow => drawArrow(arrow, routes.get(arrow)));
  const nodes = graph.nodes.map((node, number) => drawNode(node, number, places[number]));

  const corners = places.flatMap(({ x, y, nameWidth }) => {
    const half = Math.max(14, Math.max(nameWidth, noteWidth) / 2 - 8);
    return [{ x: x - half, y: y - (noteWidth ? CAPTION : 10) }, { x: x + half, y: y + CAPTION }];
  });
  const extent = [...corners, ...[...routes.values()].flatMap(found => found.points)];
  const [left, top] = ["x", "y"].map(axis => Math.min(...extent.map(point => point[axis])) - 12);
  const [right, bottom] = ["x", "y"].map(axis => Math.max(...extent.map(point => point[axis])) + 12);
  const viewBox = [left, top, right - left, bottom - top].join(" ");
  const linksFirst = [...arrows].sort((one, other) => other.matches(".link") - one.matches(".link"));
  const picture = shape("svg", { viewBox, role: "img", "aria-label": "The states and their arrows" }, ...linksFirst, ...nodes);
  box.append(picture);
  let scale;

  // What is higher than `room` even at the smallest scale scrolls.
  function fit(room) {
    const MARGINS = 12, LEAST_ROOM = 130;
    box.style.maxHeight = `${Math.max(LEAST_ROOM, room)}px`;
    const fitting = Math.min(box.clientWidth / (right - left), (room - MARGINS) / (bottom - top));
    scale = Math.max(SMALLEST_SCALE, Math.min(LARGEST_SCALE, fitting));
    picture.setAttribute("width", Math.floor((right - left) * scale));
    picture.setAttribute("height", Math.floor((bottom - top) * scale));
  }

  function draw(step, index) {
    const marks = new Map(step.states);
    graph.nodes.forEach((node, number) => {
      nodes[number].setAttribute("class", `node ${marks.get(number) ?? ""}`);
      nodes[number].lastChild.textContent = step.notes[number] ?? "";
      nodes[number].classList.toggle("absent", index < node.since);
      nodes[number].classList.toggle("word", index >= (node.word ?? Infinity));
    });
    graph.arrows.forEach((arrow, number) => {
      arrows[number].classList.toggle("absent", index < arrow.since || index >= (arrow.until ?? Infinity));
      arrows[number].classList.toggle("used", step.arrows.includes(number));
    });
  }

  function follow(step) {
    for (const [state] of step.states) {
      const centre = (places[state].x - left) * scale;
      reveal(box, centre - 40, centre + 40);
      const offCentre = (places[state].y - top) * scale - box.scrollTop - box.clientHeight / 2;
      if (Math.abs(offCentre) > box.clientHeight / 2 - 44) box.scrollTop += offCentre;
    }
  }

  return { fit, draw, follow };
}
