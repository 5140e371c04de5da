import readline from "node:readline/promises";
import { PkgtestError } from "../base/errors.js";
import type { IPreserveResourcesFn } from "../run/options.js";

/** A yes or no on the terminal. Anything but a yes is a no. */
export async function confirm(question: string, signal: AbortSignal): Promise<boolean> {
  const terminal = readline.createInterface({ input: process.stdin, output: process.stderr });
  // While it reads, Ctrl-C comes as a key and not as a signal.
  terminal.on("SIGINT", () => process.emit("SIGINT"));
  const closed = new Promise<string>((resolve) => terminal.on("close", () => resolve("")));
  try {
    return /^\s*y(es)?\s*$/i.test(await Promise.race([terminal.question(`${question} [y/N] `, { signal }), closed]));
  } finally {
    terminal.close();
  }
}

export function askToKeep(signal: AbortSignal): IPreserveResourcesFn {
  if (!process.stdin.isTTY)
    throw new PkgtestError("--ipreserve needs a terminal to ask on.", "Use --preserve to keep every project.");
  return ({ id, passed }) => confirm(`${id} ${passed ? "passed" : "failed"}. Keep it?`, signal);
}
