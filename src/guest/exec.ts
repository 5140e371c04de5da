import { execFile, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import type { Duplex } from "node:stream";
import type { ExecOutcome, LinkRequests } from "../model/link.js";
import { watchCommand } from "./command-watch.js";
import { watchProcesses } from "./process-watch.js";
import { createSweeper, sacrificeFirst } from "./processes.js";

export function createExec(
  mostTasks?: number,
): (request: LinkRequests["exec"], stream: Duplex) => Promise<ExecOutcome> {
  const sweep = createSweeper();
  return async ({ argv, cwd, env, path, timeoutMs, watch: wanted }, stream) => {
    // Without a timeout it is the user's own shell or command, which is theirs to end.
    const watch = watchCommand(timeoutMs === undefined ? undefined : () => void sweep(), mostTasks);
    const processes = wanted && watchProcesses();
    // Through sh, so that a missing command is reported as users know it, and so that stderr keeps its place in stdout.
    const child = spawn("/bin/sh", ["-c", 'exec "$@" 2>&1', "sh", ...argv], {
      cwd,
      env: { ...process.env, ...env, PATH: [...path, env.PATH ?? process.env.PATH].join(":") },
      stdio: ["pipe", "pipe", "ignore"],
      detached: true,
    });
    const exited = new Promise<number>((resolve, reject) => {
      child.on("error", reject);
      child.on("exit", (code, signal) => resolve(code ?? 128 + (signal ? os.constants.signals[signal] : 0)));
    }).finally(watch.stop);
    if (child.pid === undefined) return { exitCode: await exited, timedOut: false };
    sacrificeFirst(child.pid);
    if (wanted === "all") processes?.follow(child.pid);

    const drained = new Promise((resolve) => child.stdout.on("close", resolve));
    child.stdout.pipe(stream, { end: false });
    child.stdout.on("data", watch.sawOutput);
    stream.pipe(child.stdin.on("error", () => {}));

    let timedOut = false;
    const expire = (): void => {
      timedOut = true;
      void sweep();
    };
    const timer = timeoutMs === undefined ? undefined : setTimeout(expire, timeoutMs);
    const exitCode = await exited;
    clearTimeout(timer);
    const seen = await processes?.finish();
    await sweep();
    await drained;
    stream.unpipe(child.stdin);
    return { exitCode, timedOut, seen, ...watch.explain(exitCode) };
  };
}

/** Tells the programs on the sandbox's terminals that the user's window has a new size. */
export async function resize({ rows, columns }: LinkRequests["resize"]): Promise<void> {
  for (const name of fs.readdirSync("/dev/pts").filter((each) => /^\d+$/.test(each))) {
    execFile("stty", ["-F", `/dev/pts/${name}`, "rows", String(rows), "cols", String(columns)], () => {});
  }
}
