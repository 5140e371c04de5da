import { execFile } from "node:child_process";
import path from "node:path";
import type { Environment } from "../base/environment.js";

const GRACE_MS = 2000;

export interface HostResult {
  failed: boolean;
  output: string;
}

/**
 * Runs a program on the host, by its whole path. Aborting ends the scripts that it started too, which a manager would
 * leave running.
 */
export async function runOnHost(
  [file = "", ...args]: string[],
  host: Pick<Environment, "cwd" | "variables" | "platform"> & { isShellText?: boolean },
  signal: AbortSignal,
): Promise<HostResult> {
  const { execa } = await import("execa");
  signal.throwIfAborted();
  const child = execa(file, args, {
    cwd: host.cwd,
    env: host.variables,
    extendEnv: false,
    shell: host.isShellText,
    stdin: "ignore",
    all: true,
    reject: false,
    detached: host.platform !== "win32",
  });
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    endTree(child.pid, "SIGTERM", host);
    timer = setTimeout(() => {
      endTree(child.pid, "SIGKILL", host);
      child.kill("SIGKILL");
      // A script that got away must not hold up the exit by keeping the pipes open.
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
    }, GRACE_MS);
  };
  signal.addEventListener("abort", stop);
  const { failed, all, shortMessage } = await child;
  signal.removeEventListener("abort", stop);
  clearTimeout(timer);
  return { failed, output: all || shortMessage || "" };
}

/** Windows has no process groups, and Ctrl-C does not reach a child, whose console is a hidden one of its own. */
function endTree(
  pid: number | undefined,
  how: NodeJS.Signals,
  { platform, variables }: Pick<Environment, "variables" | "platform">,
): void {
  if (pid === undefined) return;
  if (platform === "win32") {
    const taskkill = path.join(variables.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
    execFile(taskkill, ["/pid", String(pid), "/t", "/f"], { windowsHide: true }, () => {});
    return;
  }
  try {
    process.kill(-pid, how);
  } catch {
    // It has ended already.
  }
}
