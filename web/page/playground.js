// Keeps the form, the address and the stage in step. `input` is what all three show.

// Far beyond what can be drawn. A field that holds much more makes the browser itself slow.
const LONGEST_FIELD = 2000;
// How long typing must pause before the lesson is made again, in milliseconds.
const TYPING_PAUSE = 150;

// The fields that stand in the address as they are typed.
const PLAIN_FIELDS = ["text", "base", "modulus", "count"];

const form = byId("input"), controls = form.elements;
const player = makePlayer(index => addressBar.replace(address(index)));
let explain, input, waiting = null;

// An address that names no algorithm of ours gets the library's message, and these fields.
const chosen = () => ALGORITHMS.get(input.algorithm) ?? ALGORITHMS.get("kmp");
const preset = (algorithm, values) => ({ ...BLANK, ...values, algorithm });
const example = algorithm => preset(algorithm, ALGORITHMS.get(algorithm)?.presets.Example);
const usedPatterns = ({ patterns }) => patterns.slice(0, chosen().fields.patterns ? Infinity : chosen().fields.pattern ? 1 : 0);
const isPreset = () => Object.values(chosen().presets).some(values => query(preset(input.algorithm, values)) === query(input));

// Those of `values` that the chosen algorithm takes, as they stand in the address.
function query(values) {
  const { fields } = chosen(), pairs = [["algorithm", values.algorithm]];
  pairs.push(...usedPatterns(values).map(pattern => ["pattern", pattern]));
  pairs.push(...PLAIN_FIELDS.filter(name => fields[name]).map(name => [name, values[name]]));
  if (fields.transpositions && values.transpositions) pairs.push(["transpositions", "1"]);
  return String(new URLSearchParams(pairs));
}

const address = index => `${query(input)}&step=${index + 1}`;

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1)), algorithm = given.get("algorithm") ?? "kmp";
  const hasInput = given.has("pattern") || given.has("text");
  input = hasInput ? preset(algorithm, { patterns: given.getAll("pattern") }) : example(algorithm);
  for (const name of PLAIN_FIELDS) input[name] = given.get(name) ?? input[name];
  input.transpositions = ["1", "true", ""].includes(given.get("transpositions"));
  drawForm();
  // Whoever follows a link comes for the drawing. Whoever opens the bare page sees the form first.
  if (run((parseInt(given.get("step"), 10) || 1) - 1) && given.size > 0) revealStage();
}

function drawForm() {
  const { fields, presets } = chosen();
  const values = { ...input, pattern: input.patterns[0] ?? "", patterns: input.patterns.join("\n") };
  controls.algorithm.value = input.algorithm;
  controls.transpositions.checked = input.transpositions;
  for (const name of ["pattern", "patterns", ...PLAIN_FIELDS, "transpositions"]) {
    const label = controls[name].closest("label");
    label.hidden = !fields[name];
    label.querySelector("span").textContent = fields[name] ?? "";
    if (name !== "transpositions") controls[name].value = values[name].slice(0, LONGEST_FIELD);
  }
  // They are kept while they stay the same, so that one that has the focus keeps it.
  if (byId("presets").dataset.of === input.algorithm) return;
  byId("presets").dataset.of = input.algorithm;
  byId("presets").replaceChildren(...Object.entries(presets).map(([name, values]) =>
    Object.assign(element("button", "", name), { type: "button", onclick: () => use(preset(input.algorithm, values)) })));
}

// Shows another lesson, from which Back leads to this one.
function use(next) {
  const before = query(input);
  input = next;
  if (query(input) !== before) addressBar.push(address(0));
  drawForm();
  run(0);
}

// What to say about input that is allowed, but may not be what was meant.
function hint() {
  const { fields, repeats } = chosen(), patterns = usedPatterns(input);
  const hints = [];
  if (input.algorithm !== "edit-distance" && patterns.some(pattern => /[,，、]/.test(pattern))) {
    const remedy = fields.patterns ? "put each on a line of its own" : "choose Aho-Corasick";
    hints.push(`A comma is a character like any other here. For several patterns or words, ${remedy}.`);
  }
  const keys = patterns.map(line => input.algorithm === "completion" ? line.replace(/=[^=]*$/, "") : line);
  const seen = new Set(), repeated = keys.find(key => seen.size === seen.add(key).size);
  if (repeated) hints.push(`“${repeated.slice(0, 60)}” is in the list more than once: ${repeats}.`);
  return hints.join(" ");
}

// With a message, there is nothing to play.
function say(message) {
  byId("message").textContent = message && `${message}.`;
  for (const part of document.querySelectorAll("main, footer, #idea")) part.hidden = Boolean(message);
  if (message) player.load(null);
}

// Makes the lesson for `input` and shows this step of it. Says whether there is one.
function run(index) {
  clearTimeout(waiting);
  waiting = null;
  byId("hint").textContent = hint();
  const isRace = input.algorithm === "race";
  let lessons;
  try {
    lessons = (isRace ? RACERS : [input.algorithm]).map(algorithm => explain({ ...input, algorithm }));
  } catch (error) {
    byId("title").textContent = "String algorithms";
    addressBar.replace(query(input));
    say(error.message);
    return false;
  }
  say("");
  player.load(isRace ? makeRace(lessons, input) : makeStage(lessons[0]), index);
  return true;
}

function changeAlgorithm(algorithm) {
  if (isPreset() || chosen().ownInput || ALGORITHMS.get(algorithm).ownInput) return use(example(algorithm));
  // What was typed stays, so that algorithms can be compared on it. The example fills what is missing.
  const { patterns, text } = example(algorithm);
  use({ ...input, algorithm, patterns: input.patterns.length ? input.patterns : patterns, text: input.text || text });
}

function listen() {
  form.addEventListener("beforeinput", event => {
    const added = event.data ?? event.dataTransfer?.getData("text/plain") ?? "";
    if (added.length <= LONGEST_FIELD) return;
    event.preventDefault();
    byId("message").textContent = "That is far too long to draw, so it was not put in.";
  });
  form.addEventListener("input", ({ target: { name, value, checked } }) => {
    if (name === "algorithm") return changeAlgorithm(value);
    const wasPreset = isPreset();
    if (name === "pattern") input.patterns = [value].filter(Boolean);
    else if (name === "patterns") input.patterns = value.split("\n").filter(Boolean);
    else input[name] = name === "transpositions" ? checked : value;
    if (wasPreset) addressBar.push(address(0));
    player.load(null);
    clearTimeout(waiting);
    waiting = setTimeout(run, TYPING_PAUSE, 0);
  });
  // Whoever leaves a field is about to use the controls, which must not lag behind.
  form.addEventListener("focusout", () => waiting !== null && run(0));
  form.addEventListener("submit", event => {
    event.preventDefault();
    if (waiting !== null) run(0);
    if (byId("message").textContent) return;
    byId("forward").focus({ preventScroll: true });
    revealStage();
  });
  addEventListener("hashchange", readAddress);
}

controls.algorithm.append(...[...ALGORITHMS].map(([value, { name }]) => new Option(name, value)));
loadLibrary(JSON.parse(byId("data").textContent)).then(loaded => {
  explain = loaded;
  listen();
  readAddress();
}, () => say("this page needs WebAssembly, which the browser has refused"));
