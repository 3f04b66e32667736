// The page's state is its address. Each change asks the explorer for the view that the address
// names; the explorer bounds the parameters, and its answer sets the controls and the address.

import { ask, take } from "./ask.js";
import { make, part, showControls, swatch } from "./controls.js";
import { markPair, onPairChosen, showMap } from "./map.js";

/**
 * @typedef {object} View
 * @property {import("./controls.js").Control[]} [controls]
 * @property {string} [error] If there is one, only the controls come with it.
 * @property {{title: string, svg: string, legend: [string, string][]}[]} figures
 * @property {{title: string, svg: string, legend: [string, string][]}[]} pictures Two of a plane, or none.
 * @property {string[][]} table
 * @property {(number | null)[][]} digits The same numbers in full.
 * @property {string} explanation
 * @property {string[]} warnings
 * @property {string} command
 * @property {boolean} has_map
 */

const SLOW_MS = 300;
/** The map waits for a slider to rest, which leaves the processor to the figures. */
const MAP_PAUSE_MS = 120;
/** What no longer applies once the parameter of this name has changed. */
const OUTDATED = /** @type {Record<string, string[]>} */ ({
  method: ["order", "degree"],
  across: ["cut"],
  scheme: ["numerator", "denominator"],
});
/** The search sets these anew for each view, until the user chooses one of them. */
const SEARCHED = ["numerator", "denominator", "remove_poles"];
/** The parameters that each method keeps for itself. */
const OF_A_METHOD = [...SEARCHED, "tolerance", "order", "degree", "filter", "by_hand", "fidelity", "iterations"];
/** A change of these is a step in the browser's history. */
const STEPS = ["source", "method", "scheme", "field"];

let state = new URLSearchParams(location.search);
/** The values of all the controls, the searched ones too. */
let present = new URLSearchParams();
/** The last address of each source, and of each method there. @type {Map<string, URLSearchParams>} */
const visited = new Map();
/** Counts the changes, so that an answer can tell whether it is still the latest. */
let version = 0;
/** @type {AbortController | null} */
let asking = null;
let mapping = new AbortController();
let settling = 0;
let isStep = false;
let hasResult = false;
/** Why the first view is not the one that the address named. */
let notice = "";

/** The room for a drawing, and for the main one, in the size of the page's type. @returns {string} */
function drawingSize() {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const size = (/** @type {string} */ prefix, /** @type {string} */ selector) => {
    const { width = 0, height = 0 } = document.querySelector(selector)?.getBoundingClientRect() ?? {};
    return `${prefix}width=${(width / rem).toFixed(1)}&${prefix}height=${(height / rem).toFixed(1)}`;
  };
  return `${size("", "figure + figure .drawing")}&${size("main_", ".plane .picture .drawing, main:not(.plane) .drawing")}`;
}

/** Shows a text, with what stands between backticks as code. @param {string} id @param {string} text */
function tell(id, text) {
  const pieces = text.split(/`([^`]+)`/).map((piece, j) => (j % 2 ? make("code", { textContent: piece }) : piece));
  part(id).replaceChildren(...pieces.filter((piece) => piece !== ""));
}

/** @param {import("./controls.js").Changes} changes */
function change(changes) {
  if ("source" in changes) start(visited.get(changes.source ?? ""));
  for (const name of Object.keys(changes)) OUTDATED[name]?.forEach((outdated) => state.delete(outdated));
  if (changes.method) {
    const earlier = visited.get(`${state.get("source")} ${changes.method}`);
    OF_A_METHOD.forEach((name) => state.delete(name));
    for (const [name, value] of earlier ?? []) if (OF_A_METHOD.includes(name)) state.set(name, value);
  } else if (SEARCHED.some((name) => changes[name])) {
    for (const [name, value] of present) if (SEARCHED.includes(name) && !state.has(name)) state.set(name, value);
  }
  isStep ||= STEPS.some((name) => name in changes);
  if (Object.keys(changes).length > 0) notice = "";
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) state.delete(name);
    else state.set(name, value);
  }
  version += 1;
  if (!asking) refresh();
}

/** Leaves the present data. They may be in a long solve, which need not be waited for. @param {URLSearchParams | string} [address] */
function start(address) {
  asking?.abort();
  mapping.abort();
  mapping = new AbortController();
  part("map").classList.add("outdated");
  [asking, state] = [null, new URLSearchParams(address)];
  document.body.classList.add("stale");
}

/** One request at a time: the changes that come while it is out go into the next one. */
async function refresh() {
  const [asked, request, size] = [version, new AbortController(), drawingSize()];
  asking = request;
  clearTimeout(settling);
  document.body.ariaBusy = "true";
  const slow = setTimeout(() => {
    part("working").textContent = "computing…";
    document.body.classList.add("stale");
  }, SLOW_MS);
  const view = /** @type {View} */ (await ask("/view", `${state}&${size}`, request.signal));
  clearTimeout(slow);
  if (request.signal.aborted) return;
  asking = null;
  if (view.error && !hasResult && !notice && replaceWrongValue(view)) return refresh();
  if (view.error) part("command").replaceChildren();
  else showResult(view);
  part("working").textContent = "";
  tell("message", view.error ?? notice);
  part("copy").toggleAttribute("disabled", Boolean(view.error));
  document.body.classList.remove("stale");
  document.body.classList.toggle("failed", Boolean(view.error));
  // A view may itself change the room for its drawings, by a longer command or by hiding the map.
  if (asked === version && size === drawingSize()) settle(view);
  else refresh();
}

/** Takes the default in place of a refused value, so that a wrong address leaves no blank page. @param {View} view */
function replaceWrongValue({ controls = [], error }) {
  const wrong = controls.find(({ name }) => error?.startsWith(`\`${name}\``));
  if (!wrong) return false;
  const isForgotten = wrong.name === "source" && state.get("source") === "file";
  notice = isForgotten ? "this address names a file, which must be opened again" : `${error}; this view has its default`;
  if (isForgotten) state = new URLSearchParams();
  state.delete(wrong.name);
  return true;
}

/** Nothing has changed since this view was asked for. @param {View} view */
function settle({ controls, error, has_map }) {
  // A failed view has only the controls up to its fault. The later parameters may serve again.
  present = new URLSearchParams(error ? state : "");
  if (controls) showControls(controls, change);
  for (const { name, value } of controls ?? []) if (value !== undefined) present.set(name, value);
  const [numerator, denominator, wished] = [present.get("numerator"), present.get("denominator"), state.get("numerator")];
  markPair(numerator && denominator ? [Number(numerator), Number(denominator)] : null, present.get("remove_poles") === "yes");
  const shown = new URLSearchParams(present);
  if (controls?.some(({ name }) => name === "search")) SEARCHED.forEach((name) => state.has(name) || shown.delete(name));
  // A numerator that too few modes have cut down comes back with them.
  state = new URLSearchParams(shown);
  if (numerator && wished && Number(wished) > Number(numerator)) state.set("numerator", wished);
  for (const key of [`${shown.get("source")}`, `${shown.get("source")} ${shown.get("method")}`]) visited.set(key, shown);
  const settled = version;
  settling = setTimeout(async () => {
    history[isStep ? "pushState" : "replaceState"](null, "", `?${shown}`);
    isStep = false;
    const map = has_map ? await ask("/map", `${present}`, mapping.signal) : null;
    if (settled !== version) return;
    if (map && !map.error) showMap(map);
    part("map").classList.toggle("outdated", Boolean(map?.error));
    document.body.ariaBusy = "false";
  }, MAP_PAUSE_MS);
}

/** @param {View} view */
function showResult({ figures, pictures, table, digits, explanation, warnings, command, has_map }) {
  const drawings = [figures[0], figures[1], figures[2], figures[3], ...pictures];
  hasResult = true;
  document.querySelector("main")?.classList.toggle("three", figures.length === 3);
  document.querySelector("main")?.classList.toggle("plane", pictures.length > 0);
  document.querySelectorAll("figure").forEach((holder, number) => {
    holder.hidden = !drawings[number];
    if (holder.hidden) return;
    const { title, svg, legend } = drawings[number];
    const caption = make("figcaption");
    caption.append(make("h2", { textContent: title }));
    for (const [label, colour] of legend) caption.appendChild(make("span")).append(swatch(colour), label);
    // Inline SVG draws twice as fast as an image; a shadow root keeps each drawing's ids to itself.
    // Its text comes as outlines, so no name from a file can become markup.
    const drawing = make("div", { className: "drawing", role: "img", ariaLabel: title });
    const root = drawing.attachShadow({ mode: "open" });
    root.innerHTML = svg;
    Object.assign(root.querySelector("svg")?.style ?? {}, { position: "absolute", width: "100%", height: "100%" });
    holder.replaceChildren(caption, drawing);
  });
  const rows = table.map(([name, ...values], j) => {
    const row = make("tr");
    const cells = values.map((textContent, k) => make("td", { textContent, title: `${digits[j]?.[k] ?? ""}` }));
    row.append(make("th", { scope: "row", textContent: name }), ...cells);
    return row;
  });
  part("numbers").replaceChildren(...rows);
  tell("explanation", explanation);
  tell("warnings", warnings.join(" "));
  // A line may break between words, but not at a flag's hyphens.
  const words = command.split(/(\s)/).map((word) => (word.startsWith("--") ? make("span", { textContent: word }) : word));
  part("command").replaceChildren(...words);
  part("copy").textContent = "Copy";
  part("map").hidden = !has_map;
}

/** @param {File | undefined} file */
async function open(file) {
  if (!file) return;
  const refusal = await take(file);
  if (refusal) return tell("message", refusal);
  for (const key of visited.keys()) if (key.split(" ")[0] === "file") visited.delete(key);
  change({ source: "file" });
}

onPairChosen(([numerator, denominator]) => {
  change({ method: "pade", numerator: String(numerator), denominator: String(denominator), remove_poles: "no" });
});
part("copy").addEventListener("click", async () => {
  // A page that comes by plain HTTP from another machine may not write to the clipboard.
  if (!navigator.clipboard) return getSelection()?.selectAllChildren(part("command"));
  await navigator.clipboard.writeText(part("command").textContent ?? "");
  part("copy").textContent = "Copied";
});
const chooser = /** @type {HTMLInputElement} */ (part("chooser"));
part("open").addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => open(chooser.files?.[0]).then(() => (chooser.value = "")));
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (event.dataTransfer?.files.length) event.preventDefault();
  open(event.dataTransfer?.files[0]);
});
addEventListener("popstate", () => {
  start(location.search);
  isStep = false;
  change({});
});
addEventListener("resize", () => change({}));
refresh();
