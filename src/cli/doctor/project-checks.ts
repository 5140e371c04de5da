// The checks of what is in the current folder: its config files, and whether they are trusted.
import { existsSync } from "node:fs";
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { loadConfig } from "../../config/load.js";
import { displayPath } from "../../config/paths.js";
import type { SourceRequest } from "../../config/sources.js";
import { reviewTrust } from "../../config/trust/project.js";
import type { Config } from "../../model/config.js";
import { count } from "../../report/view/words.js";
import { findSubjects } from "../../run/find-subjects.js";
import { preparePlan } from "../../run/prepare-plan.js";
import type { Invocation } from "../../run/subjects.js";
import type { Verdict } from "./checklist.js";

export async function checkConfig(request: SourceRequest): Promise<Verdict<Config>> {
  const config = await loadConfig({ ...request, trust: "not-needed" });
  const files = config.files.map((file) => displayPath(file, request.environment));
  return { text: files.join(", ") || "no file, so the built-in checks run", value: config };
}

export async function checkTrust(request: SourceRequest): Promise<Verdict<true>> {
  const reviews = (await reviewTrust(request)).filter(({ requests }) => requests.length > 0);
  const pending = reviews
    .filter(({ isTrusted }) => !isTrusted)
    .flatMap(({ requests }) => requests.map(({ text }) => text));
  if (reviews.length === 0) return { text: "the config does not widen the sandbox", value: true };
  if (pending.length === 0) return { text: "what the config asks for is trusted", value: true };
  if (request.environment.isCI) return { text: "the config widens the sandbox, which CI allows", value: true };
  const asked = [...new Set(pending)].map((text) => `\n  ${text}`).join("");
  throw new PkgtestError(
    `The config widens the sandbox, and is not trusted yet:${asked}`,
    `Run: pkgtest trust${request.engine === "kubernetes" ? " --engine kubernetes" : ""}`,
  );
}

/** Its value is the Node version of the first project. */
export async function checkPlan(
  invocation: Invocation,
  { folder }: SourceRequest,
): Promise<Verdict<string | undefined>> {
  if (!existsSync(path.join(folder, "package.json"))) {
    return {
      text: "there is no package.json here",
      fix: "Run pkgtest in a package's folder, or give --package.",
      value: undefined,
    };
  }
  const found = await findSubjects(invocation, false);
  try {
    const projects = (await preparePlan(invocation, found)).projects.filter(({ skipped }) => !skipped);
    const nodes = [...new Set(projects.map(({ node }) => node))];
    return { text: `${count(projects.length, "project")}, on Node ${nodes.join(", ")}`, value: nodes[0] };
  } finally {
    await found.close();
  }
}
