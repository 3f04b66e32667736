// The page's state is its address. Each change asks the server for the view that the address
// names; the server bounds the parameters, and its answer sets the controls and the address.

import { make, part, showControls, swatch } from "./controls.js";
import { markPair, onPairChosen, showMap } from "./map.js";

/**
 * @typedef {object} View
 * @property {import("./controls.js").Control[]} [controls]
 * @property {string} [error] If there is one, only the controls come with it.
 * @property {{title: string, svg: string, legend: [string, string][]}[]} figures
 * @property {{title: string, svg: string, legend: [string, string][]}[]} pictures Two of a plane, or none.
 * @property {string[][]} table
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

let state = new URLSearchParams(location.search);
/** Counts the changes, so that an answer can tell whether it is still the latest. */
let version = 0;
/** @type {AbortController | null} */
let asking = null;
let settling = 0;

/** The room for one drawing, in the size of the page's type. @returns {string} */
function drawingSize() {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const { width = 0, height = 0 } = document.querySelector(".drawing")?.getBoundingClientRect() ?? {};
  return `width=${(width / rem).toFixed(1)}&height=${(height / rem).toFixed(1)}`;
}

/** @param {string} route @param {URLSearchParams} query @param {AbortSignal} [signal] @returns {Promise<any>} */
async function ask(route, query, signal) {
  try {
    const response = await fetch(`${route}?${query}&${drawingSize()}`, { signal });
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "the server does not answer; is `ringless explore` still running?" };
  }
}

/** @param {import("./controls.js").Changes} changes */
function change(changes) {
  if ("source" in changes) {
    // The old data may be in a long solve, which need not be waited for.
    asking?.abort();
    [asking, state] = [null, new URLSearchParams()];
  }
  for (const name of Object.keys(changes)) OUTDATED[name]?.forEach((outdated) => state.delete(outdated));
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) state.delete(name);
    else state.set(name, value);
  }
  version += 1;
  if (!asking) refresh();
}

/** One request at a time: the changes that come while it is out go into the next one. */
async function refresh() {
  const [asked, request, size] = [version, new AbortController(), drawingSize()];
  asking = request;
  clearTimeout(settling);
  document.body.ariaBusy = "true";
  const slow = setTimeout(() => (part("working").textContent = "computing…"), SLOW_MS);
  const view = /** @type {View} */ (await ask("/view", state, request.signal));
  clearTimeout(slow);
  if (request.signal.aborted) return;
  if (!view.error) showResult(view);
  asking = null;
  part("working").textContent = "";
  part("message").textContent = view.error ?? "";
  document.body.classList.toggle("failed", Boolean(view.error));
  // A view may itself change the room for its drawings, by a longer command or by hiding the map.
  if (asked === version && size === drawingSize()) settle(view);
  else refresh();
}

/** Nothing has changed since this view was asked for. @param {View} view */
function settle({ controls, error, has_map }) {
  // A failed view has only the controls up to its fault. The later parameters may serve again.
  const shown = new URLSearchParams(error ? state : "");
  if (controls) showControls(controls, change);
  for (const { name, value } of controls ?? []) if (value !== undefined) shown.set(name, value);
  const [numerator, denominator, wished] = [shown.get("numerator"), shown.get("denominator"), state.get("numerator")];
  markPair(numerator && denominator ? [Number(numerator), Number(denominator)] : null, shown.get("remove_poles") === "yes");
  // A numerator that too few modes have cut down comes back with them.
  state = new URLSearchParams(shown);
  if (numerator && wished && Number(wished) > Number(numerator)) state.set("numerator", wished);
  const settled = version;
  settling = setTimeout(async () => {
    history.replaceState(null, "", `?${shown}`);
    const map = has_map ? await ask("/map", shown) : null;
    if (settled !== version) return;
    if (map && !map.error) showMap(map);
    document.body.ariaBusy = "false";
  }, MAP_PAUSE_MS);
}

/** @param {View} view */
function showResult({ figures, pictures, table, explanation, warnings, command, has_map }) {
  const drawings = [...figures, ...pictures];
  document.querySelector("main")?.classList.toggle("plane", pictures.length > 0);
  document.querySelectorAll("figure").forEach((holder, number) => {
    holder.hidden = number >= drawings.length;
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
  const rows = table.map(([name, ...values]) => {
    const row = make("tr");
    row.append(make("th", { scope: "row", textContent: name }), ...values.map((textContent) => make("td", { textContent })));
    return row;
  });
  part("numbers").replaceChildren(...rows);
  part("explanation").textContent = explanation;
  part("warnings").textContent = warnings.join(" ");
  // A line may break between words, but not at a flag's hyphens.
  const words = command.split(/(\s)/).map((word) => (word.startsWith("--") ? make("span", { textContent: word }) : word));
  part("command").replaceChildren(...words);
  part("copy").textContent = "Copy";
  part("map").hidden = !has_map;
}

onPairChosen(([numerator, denominator]) => {
  change({ method: "pade", numerator: String(numerator), denominator: String(denominator), remove_poles: "no" });
});
part("copy").addEventListener("click", async () => {
  await navigator.clipboard.writeText(part("command").textContent ?? "");
  part("copy").textContent = "Copied";
});
addEventListener("resize", () => change({}));
refresh();
