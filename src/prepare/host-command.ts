import type { Environment } from "../base/environment.js";

const GRACE_MS = 2000;

export interface HostResult {
  failed: boolean;
  /** There is no such program. */
  isMissing: boolean;
  output: string;
}

/** Runs a program on the host. Aborting ends the scripts that it started too, which a manager would leave running. */
export async function runOnHost(
  [file = "", ...args]: string[],
  cwd: string,
  env: Environment["variables"],
  signal: AbortSignal,
): Promise<HostResult> {
  const { execa } = await import("execa");
  signal.throwIfAborted();
  const hasGroups = process.platform !== "win32";
  const child = execa(file, args, {
    cwd,
    env,
    extendEnv: false,
    stdin: "ignore",
    all: true,
    reject: false,
    detached: hasGroups,
  });
  const kill = (how: NodeJS.Signals): void => {
    try {
      if (hasGroups && child.pid) process.kill(-child.pid, how);
      else child.kill(how);
    } catch {
      // It has ended already.
    }
  };
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    kill("SIGTERM");
    timer = setTimeout(kill, GRACE_MS, "SIGKILL");
  };
  signal.addEventListener("abort", stop);
  const { failed, code, all, shortMessage } = await child;
  signal.removeEventListener("abort", stop);
  clearTimeout(timer);
  return { failed, isMissing: code === "ENOENT", output: all || shortMessage || "" };
}
