// Runs the explorer's WebAssembly module. The first message brings the module, and each later one
// a request, as `worker.rs` describes it.

/** @type {Promise<any>} */
let started;
/** The work ahead waits so long for a further request. */
const PAUSE_MS = 100;
let idle = 0;

onmessage = async ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    started = WebAssembly.instantiate(data);
    return;
  }
  clearTimeout(idle);
  try {
    const { memory, ringless_buffer, ringless_answer, ringless_work_ahead } = (await started).exports;
    /** The buffer comes first, since it may make the memory grow. @param {number} length */
    const buffer = (length) => {
      const start = ringless_buffer(length) >>> 0;
      return new Uint8Array(memory.buffer, start, length);
    };
    const [line, bytes] = [new TextEncoder().encode(`${data.line}\n`), data.bytes ?? []];
    const request = buffer(line.length + bytes.length);
    request.set(line);
    request.set(bytes, line.length);
    postMessage(JSON.parse(new TextDecoder().decode(buffer(ringless_answer()))));
    const workAhead = () => ringless_work_ahead() && (idle = setTimeout(workAhead, 10));
    if (data.line.startsWith("/view")) idle = setTimeout(workAhead, PAUSE_MS);
  } catch {
    postMessage(null);
  }
};
