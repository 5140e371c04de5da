import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { Inspection } from "../inspect.js";
import { describeOrigin } from "../settings.js";
import { grantTrust, isTrusted } from "./records.js";
import { type TrustRequest, trustRequests } from "./requests.js";

/** Returns only if the user has agreed to all that the project's files ask for. */
export async function ensureTrusted(inspection: Inspection, environment: Environment): Promise<void> {
  if (environment.isCI) return;
  const { root } = inspection;
  const requests = await trustRequests(inspection);
  if (await isTrusted(root, requests, environment)) return;

  const asked = describeRequests(requests, environment);
  const hint = "If you agree, run `pkgtest trust` in the package's folder, or add --trust for one run.";
  if (!process.stdin.isTTY || !process.stderr.isTTY) throw new PkgtestError(`${asked}\nIt is not trusted yet.`, hint);
  if (!(await confirm(`${asked}\n`, "Trust this, and remember it? [y/N] "))) {
    throw new PkgtestError("The config was not trusted, so nothing ran.", hint);
  }
  await grantTrust(root, requests, environment);
}

export function describeRequests(requests: TrustRequest[], environment: Environment): string {
  const lines = requests.map(({ text, origin }) => sanitiseLine(`  ${text}  (${describeOrigin(origin, environment)})`));
  return ["This project's config widens the sandbox. It asks to:", ...lines].join("\n");
}

async function confirm(preamble: string, question: string): Promise<boolean> {
  const { createInterface } = await import("node:readline");
  process.stderr.write(preamble);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    // Ctrl-C and Ctrl-D both close it.
    terminal.once("close", () => resolve(""));
    terminal.question(question, resolve);
  });
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
