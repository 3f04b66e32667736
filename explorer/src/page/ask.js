// Where the page's requests go: to `ringless explore`, or, on a static page, to web workers.

/** The address of the WebAssembly module, which only a static page has. */
const MODULE = document.body.dataset.module;
const MOST_FILE_BYTES = 1 << 28;

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;
/** @type {{line: string, bytes: Uint8Array} | undefined} */
let dropped;
/**
 * One worker for each route, so that a slider never waits for the map.
 * @type {Map<string, {worker: Worker, waiting: ((answer: any) => void)[]}>}
 */
const workers = new Map();

/** @param {string} route @param {string} query @param {AbortSignal} [signal] @returns {Promise<any>} */
export function ask(route, query, signal) {
  return MODULE ? askWorker(route, query, signal) : askServer(route, query, signal);
}

/** Makes a file the source `file`. @param {File} file @returns {Promise<string>} Why it cannot be, if so. */
export async function take(file) {
  if (!MODULE) return "to open a file here, start the program with it: `ringless explore FILE`";
  if (file.size > MOST_FILE_BYTES) return `${file.name} is over ${MOST_FILE_BYTES >> 20} MB, too large for a browser`;
  try {
    dropped = { line: `/file?${file.name.replace(/\n/g, " ")}`, bytes: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    return `${file.name} is no file that can be read`;
  }
  for (const route of workers.keys()) stop(route);
  return "";
}

/** @param {string} route @param {string} query @param {AbortSignal} [signal] */
async function askServer(route, query, signal) {
  try {
    const response = await fetch(`${route}?${query}`, { signal });
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "the server does not answer; is `ringless explore` still running?" };
  }
}

/** @param {string} route @param {string} query @param {AbortSignal} [signal] */
async function askWorker(route, query, signal) {
  // Compiling while it loads would need a server that knows the module's type.
  compiled ??= fetch(MODULE ?? "").then(async (response) => WebAssembly.compile(await response.arrayBuffer()));
  const module = await compiled.catch(() => null);
  if (!module) return { error: "the explorer could not be loaded; it needs a web server, and a browser of 2023 or later" };
  if (signal?.aborted) return {};
  const { worker, waiting } = workers.get(route) ?? start(route, module);
  // A solve cannot be interrupted, so a request that is given up ends its worker.
  const giveUp = () => stop(route);
  signal?.addEventListener("abort", giveUp);
  worker.postMessage({ line: `${route}?${query}` });
  const answer = await new Promise((resolve) => waiting.push(resolve));
  signal?.removeEventListener("abort", giveUp);
  return answer ?? { error: "this view failed, perhaps for lack of memory; take fewer points" };
}

/** @param {string} route @param {WebAssembly.Module} module */
function start(route, module) {
  const own = { worker: new Worker("worker.js"), waiting: /** @type {((answer: any) => void)[]} */ ([]) };
  // After a failure, the module's memory cannot be trusted.
  own.worker.onmessage = ({ data }) => (data ? own.waiting.shift()?.(data) : stop(route));
  own.worker.onerror = () => stop(route);
  own.worker.postMessage(module);
  if (dropped) {
    own.waiting.push(() => {});
    own.worker.postMessage(dropped);
  }
  workers.set(route, own);
  return own;
}

/** @param {string} route */
function stop(route) {
  const { worker, waiting = [] } = workers.get(route) ?? {};
  workers.delete(route);
  worker?.terminate();
  waiting.forEach((resolve) => resolve(null));
}
