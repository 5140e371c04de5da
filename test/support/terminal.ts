import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { shellCommand } from "../../src/base/shell-quote.js";
import { CLI } from "./cli.js";

/** The CLI on a real pseudo-terminal of 100 columns, made by util-linux's `script`. */
export function onTerminal(folder, args, env) {
  const line = `stty rows 30 cols 100; echo "tty=$(tty)"; exec ${shellCommand([process.execPath, CLI, ...args])}`;
  const child = spawn("script", ["-qfec", line, "/dev/null"], {
    cwd: folder,
    env: { ...process.env, CI: undefined, TERM: "xterm", ...env },
  });
  onTestFinished(() => void child.kill());
  let screen = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
  });
  return {
    type: (keys) => child.stdin.write(keys),
    shows: (pattern) => expect.poll(() => screen, { timeout: 120_000, interval: 50 }).toMatch(pattern),
    screen: () => screen,
    code: once(child, "close").then(([code]) => code),
  };
}
