// gVisor puts a kernel of its own between a sandbox and the host's.

/** Whether a runtime's name, path or handler is gVisor's. */
export function namesGvisor(text: string): boolean {
  return /runsc|gvisor/i.test(text);
}

/** What the audit reads from Linux, and gVisor does not tell. */
export const UNSEEN_UNDER_GVISOR = [
  "an attempt to reach an IP address",
  "a program that starts and ends within 25 ms while a package loads",
];

/** A cgroup counts about eight threads of gVisor's for each process, and it dies when refused one. The guest keeps the real limit. */
export function pidsAroundGvisor(pids: number): number {
  return pids * 12 + 512;
}
