import { dependencyOn } from "../../model/dependencies.js";
import { isForOtherRuntime } from "../../suites/checks/subpath-names.js";
import type { Cause, Failure } from "../cause.js";
import { unresolvedIn } from "../unresolved.js";

const GLOBAL =
  /^ReferenceError: (Deno|Bun|EdgeRuntime|WebSocketPair|HTMLRewriter|caches|fastly|__DEV__) is not defined/;
/** Modules that a runtime provides and no registry does. */
const PROVIDED =
  /^((bun|cloudflare|deno|jsr|npm|fastly|workerd|https?):|(bun|vscode|electron|atom|k6|meteor)($|\/)|__STATIC_CONTENT)/;
/** Globals that a test runner gives to its set-up files. */
const RUNNER_GLOBAL =
  /^ReferenceError: (expect|jest|vi|jasmine|describe|it|test|(before|after)(Each|All)|Cypress|cy) is not defined/;

/** A shared library or a program that most machines have, and a slim image does not. */
const OF_THE_SYSTEM =
  /\b(lib(?!node)[\w+-]+\.so[\d.]*): cannot open shared object|\bspawn(?:Sync)? (git|python3?|make|curl|java|docker) ENOENT|sh: \d+: (git|python3?|make|curl|java|docker): not found/;

export function otherRuntime({ test, crash, facts }: Failure): Cause | undefined {
  if (test.suite === "types" || !test.detail) return undefined;
  const lacking = OF_THE_SYSTEM.exec(crash.text)?.slice(1).find(Boolean);
  if (lacking) {
    return {
      kind: "other-runtime",
      key: `system ${lacking}`,
      severity: "warning",
      item: `"${test.detail.subject}"`,
      message: (subjects) => `${subjects} could not be tested, for want of ${lacking} in the image`,
      fix: "install it through sandbox.setup in pkgtest.yaml",
    };
  }
  if (test.suite === "bin") return undefined;
  const unresolved = unresolvedIn(crash);
  const specifier =
    unresolved?.type === "package" ? unresolved.specifier : /Received protocol '(\w+:)'/.exec(crash.text)?.[1];
  // A peer is the host that the code runs in, and some hosts cannot be loaded by Node at all.
  const host = crash.place?.package;
  const isHost = dependencyOn(facts.manifest, host)?.field === "peerDependencies";
  const need =
    (GLOBAL.exec(crash.headline) ?? RUNNER_GLOBAL.exec(crash.headline))?.[1] ??
    (specifier && PROVIDED.test(specifier) ? specifier : undefined) ??
    (host && isForOtherRuntime(host) && (isHost || crash.headline.startsWith("SyntaxError")) && host !== facts.name
      ? host
      : undefined);
  return need ? notForNode(test.detail.subject, `it needs "${need}"`) : undefined;
}

export function notForNode(subject: string, why: string): Cause {
  return {
    kind: "other-runtime",
    key: "other runtime",
    severity: "warning",
    item: `"${subject}"`,
    message: (subjects) =>
      `${subjects} cannot load in plain Node: ${subjects === `"${subject}"` ? why : `for "${subject}", ${why}`}`,
    fix: "nothing, if it is not meant for Node",
  };
}

/** The sandbox is Linux, and `os` may rule that out. */
export function otherPlatform({ facts }: Failure): Cause | undefined {
  const systems = [facts.manifest.os ?? []].flat().map(String);
  const allowed = systems.filter((system) => !system.startsWith("!") && system !== "any");
  if (!systems.includes("!linux") && (allowed.length === 0 || allowed.includes("linux"))) return undefined;
  return {
    kind: "other-runtime",
    key: "other platform",
    severity: "warning",
    message: `"os" in package.json (${systems.join(", ")}) rules out Linux, which is all that pkgtest runs`,
    fix: "test it on its own platform",
  };
}
