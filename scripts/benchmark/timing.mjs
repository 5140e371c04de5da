import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files, on top of a copy of `base`. Objects are written as JSON. */
export function folderWith(files = {}, base = undefined) {
  const folder = fs.mkdtempSync(path.join(scratch, "case-"));
  if (base) fs.cpSync(base, folder, { recursive: true });
  for (const [name, value] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof value === "string" ? value : JSON.stringify(value));
  }
  return folder;
}

/**
 * Runs a command to its end, and gives its wall time, the CPU time that the machine spent meanwhile, and its own peak
 * memory. One that ends with another code than those `expected` measures nothing.
 */
export function time([file, ...args], cwd, { env = {}, expected = [0] } = {}) {
  const [start, busyAtStart] = [performance.now(), busySeconds()];
  const child = spawn(file, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (output = (output + text).slice(-4000)));
  let megabytes = 0;
  const sampler = setInterval(() => (megabytes = peakOf(child.pid) ?? megabytes), 100);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      clearInterval(sampler);
      const [seconds, cpuSeconds] = [(performance.now() - start) / 1000, busySeconds() - busyAtStart];
      if (expected.includes(code)) resolve({ seconds, cpuSeconds, megabytes, output });
      else reject(new Error(`${[file, ...args].join(" ")} exited with ${code}:\n${output}`));
    });
  });
}

/**
 * Each contender's median times. They take turns, after one round that warms the caches and does not count.
 * `parts` do part of another's work, and so need no such round.
 */
export async function race(rounds, contenders, parts = {}) {
  const all = { ...contenders, ...parts };
  const samples = Object.fromEntries(Object.keys(all).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, contender] of Object.entries(round === 0 ? contenders : all)) {
      const sample = await contender();
      if (round > 0) samples[name].push(sample);
    }
  }
  const median = (list, key) => list.toSorted((a, b) => a[key] - b[key])[Math.floor(list.length / 2)];
  const typical = (list) => ({ ...median(list, "seconds"), cpuSeconds: median(list, "cpuSeconds").cpuSeconds });
  return Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, typical(list)]));
}

/** Of the whole machine, since a container's processes are the engine's children and not ours. */
function busySeconds() {
  return os.cpus().reduce((sum, { times: { user, nice, sys, irq } }) => sum + user + nice + sys + irq, 0) / 1000;
}

function peakOf(pid) {
  try {
    return Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return undefined;
  }
}
