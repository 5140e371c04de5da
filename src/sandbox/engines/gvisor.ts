// gVisor puts a kernel of its own between a sandbox and the host's.

/** Whether a runtime's name, path or handler is gVisor's. */
export function namesGvisor(text: string): boolean {
  return /runsc|gvisor/i.test(text);
}

/** What the audit reads from Linux, and gVisor does not tell. */
export const UNSEEN_UNDER_GVISOR = [];
