// Some entry points promise less than others, whatever goes wrong with them.
import { dependenciesOf } from "../model/dependencies.js";
import type { FindingKind } from "../model/finding.js";
import { binsOf } from "../model/package-files.js";
import { isForBrowsers, isForOtherRuntime, isPrivate } from "../suites/checks/subpath-names.js";
import type { Cause, Failure } from "./cause.js";
import { readCrash } from "./crash.js";
import { notForNode } from "./kinds/other-runtime.js";
import { comesWithPeer } from "./manifest.js";
import { clip } from "./words.js";

/** These may come of no more than running in Node what was not meant for it. */
const OF_THE_RUNTIME: FindingKind[] = [
  "module-format",
  "node-version",
  "crash-on-load",
  "runs-on-load",
  "broken-dependency",
];

export function withLeniency(cause: Cause, failure: Failure): Cause {
  const { test, crash, facts } = failure;
  const { subject, reach, target, way } = test.detail ?? {};
  if (test.suite === "types" && (isForBrowsers(subject ?? "") || isPrivate(subject ?? "")) && cause.severity !== "note")
    return { ...cause, severity: "warning" };
  if (test.suite !== "exports" || subject === undefined || way === "file") return cause;
  const error = clip(crash.headline || "it exits or hangs", 160);
  const isLeftOut = cause.kind === "missing-file" && facts.evidence.leftOut.some(({ file }) => file === cause.item);
  if (reach === "incidental" && !isLeftOut) {
    return {
      kind: "crash-on-load",
      key: "incidental",
      severity: "note",
      item: target,
      message: (files) => `a wildcard in "exports" also reaches ${files}, which Node cannot load (${error})`,
      fix: "nothing, unless consumers are meant to import them",
    };
  }
  if ((cause.severity ?? "error") !== "error" || !OF_THE_RUNTIME.includes(cause.kind)) return cause;
  if (isForOtherRuntime(subject) || isForBrowsers(subject))
    return notForNode(subject, `its name suggests as much, and it gives ${error}`);
  if (cause.kind === "crash-on-load" && isHostedByItsCommand(failure))
    return notForNode(subject, `the package's own command is to load it, and it gives ${error}`);
  const host = hostOf(failure);
  if (host) return notForNode(subject, `the package is for ${host}`);

  // The consumer chooses the peers, and what happens inside them as they load is between the two.
  const owner = crash.place?.package;
  const isPlainCrash = cause.kind === "crash-on-load" && subject === ".";
  if (!owner || isPlainCrash || !comesWithPeer(owner, failure)) return cause;
  return {
    kind: "broken-dependency",
    key: `peer ${owner}`,
    severity: "warning",
    item: `"${subject}"`,
    message: (subjects) =>
      `${subjects} could not be tested, as ${owner}, which comes with the peers, fails here: ${error}`,
    fix: "choose a version of that peer that works here, through additionalDependencies",
  };
}

/** The runtime that the whole package is for, where it cannot do without one. */
function hostOf({ facts: { manifest } }: Failure): string | undefined {
  const engines = manifest.engines?.node
    ? []
    : ["bun", "deno", "vscode", "electron"].filter((name) => manifest.engines?.[name]);
  const peers = dependenciesOf(manifest)
    .filter(({ name, field }) => field === "peerDependencies" && !manifest.peerDependenciesMeta?.[name]?.optional)
    .map(({ name }) => name);
  return engines[0] ?? peers.find((name) => ["react-native", "expo", "electron"].includes(name));
}

/** As with a test runner: its root ends any process that its command did not start. */
function isHostedByItsCommand({ project, facts }: Failure): boolean {
  const rootExits = project.tests.some(
    ({ detail, output }) => detail?.subject === "." && detail.exited && !readCrash(output).place,
  );
  return rootExits && binsOf(facts.manifest, facts.files).size > 0;
}
