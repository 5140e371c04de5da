// Ends the process from another thread, when a call loops for ever, waits for ever or fills the memory.
import { Worker } from "node:worker_threads";

const MOST_BYTES = 768 * 2 ** 20;

/** CPU time decides, so that a busy machine ends no more calls than an idle one. The clock is for a call that blocks. */
const WATCH = `
const state = new Int32Array(require("node:worker_threads").workerData);
const cpuMs = () => { const { user, system } = process.cpuUsage(); return (user + system) / 1000; };
for (let step, cpu, since; ; Atomics.wait(state, 2, 0, 40)) {
  if (step !== Atomics.load(state, 0)) [step, cpu, since] = [Atomics.load(state, 0), cpuMs(), Date.now()];
  const limit = Atomics.load(state, 1);
  const isStuck = limit > 0 && (cpuMs() - cpu > limit || Date.now() - since > limit * 5);
  if (isStuck || process.memoryUsage.rss() > ${MOST_BYTES}) process.kill(process.pid, "SIGKILL");
}`;

/** The function that it gives begins a step, which may take that much CPU time. */
export function startWatchdog(): (limitMs: number) => void {
  const shared = new SharedArrayBuffer(12);
  const state = new Int32Array(shared);
  new Worker(WATCH, { eval: true, workerData: shared, execArgv: [], env: {} }).unref();
  return (limitMs) => {
    Atomics.add(state, 0, 1);
    Atomics.store(state, 1, Math.min(limitMs, 2 ** 28));
  };
}
