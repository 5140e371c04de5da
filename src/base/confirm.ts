/** A yes or no on the terminal. Anything but a yes is a no. */
export async function confirm(question: string, signal?: AbortSignal): Promise<boolean> {
  const { createInterface } = await import("node:readline");
  const terminal = createInterface({ input: process.stdin, output: process.stderr, signal });
  // While it reads, Ctrl-C comes as a key and not as a signal.
  terminal.on("SIGINT", () => {
    process.emit("SIGINT");
    terminal.close();
  });
  const answer = await new Promise<string>((resolve) => {
    terminal.once("close", () => resolve(""));
    terminal.question(`${question} [y/N] `, resolve);
  });
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
