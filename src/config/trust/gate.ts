import path from "node:path";
import { confirm } from "../../base/confirm.js";
import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { commandToPaste } from "../../base/shell-quote.js";
import type { Inspection } from "../inspect.js";
import { packageFolderOf } from "../paths.js";
import { describeOrigin } from "../settings.js";
import type { SourceRequest } from "../sources.js";
import { grantTrust, isTrusted } from "./records.js";
import { type TrustRequest, trustRequests } from "./requests.js";

/** Returns only if the user has agreed to all that the project's files ask for. */
export async function ensureTrusted(inspection: Inspection, request: SourceRequest): Promise<void> {
  const { environment } = request;
  if (environment.isCI) return;
  const { root } = inspection;
  const requests = await trustRequests(inspection);
  if (await isTrusted(root, requests, environment)) return;

  const asked = describeRequests(requests, environment);
  const hint = `If you agree, run \`${trustCommand(inspection, request)}\`, or add --trust for one run.`;
  if (!process.stdin.isTTY || !process.stderr.isTTY) throw new PkgtestError(`${asked}\nIt is not trusted yet.`, hint);
  process.stderr.write(`${asked}\n`);
  if (!(await confirm("Trust this, and remember it?", request.signal))) {
    throw new PkgtestError("The config was not trusted, so nothing ran.", hint);
  }
  await grantTrust(root, requests, environment);
}

export function describeRequests(requests: TrustRequest[], environment: Environment): string {
  const lines = requests.map(({ text, origin }) => sanitiseLine(`  ${text}  (${describeOrigin(origin, environment)})`));
  return ["This project's config widens the sandbox. It asks to:", ...lines].join("\n");
}

/** The command that would trust just what this run asks for. */
function trustCommand({ base, engine }: Inspection, { environment, configPath }: SourceRequest): string {
  const elsewhere =
    base === packageFolderOf(environment.cwd) ? [] : ["--package", path.relative(environment.cwd, base) || "."];
  const config = configPath
    ? ["--config", path.relative(environment.cwd, path.resolve(environment.cwd, configPath))]
    : [];
  const cluster = engine === "kubernetes" ? ["--engine", engine] : [];
  return sanitiseLine(commandToPaste(["pkgtest", "trust", ...elsewhere, ...config, ...cluster], environment));
}
