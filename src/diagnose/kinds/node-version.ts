import satisfies from "semver/functions/satisfies.js";
import validRange from "semver/ranges/valid.js";
import { dependencyOn } from "../../model/dependencies.js";
import { NEWER_METHODS } from "../../model/node-methods.js";
import type { ProjectResult } from "../../model/report.js";
import { nodeOf } from "../audience.js";
import type { Cause, Failure } from "../cause.js";
import { nameOf } from "../crash.js";
import { clip, listOf } from "../words.js";

/** Errors that tell of Node's version even where the matrix has only one, with the major that has the feature. */
const NEWER_FEATURES: [RegExp, number][] = [
  [
    /\b(fetch|Blob|ReadableStream|TransformStream|Headers|Request|Response|FormData|structuredClone) is not defined/,
    18,
  ],
  [/\b(File|crypto) is not defined|Invalid regular expression flags/, 20],
  [/\bIterator is not defined/, 22],
  [/\b(Float16Array|URLPattern|DisposableStack) is not defined/, 24],
  ...[...NEWER_METHODS].map(([name, major]): [RegExp, number] => [new RegExp(`\\b${name} is not a function`), major]),
];
const BUILT_IN = /No such built-in module: \S+|Cannot find module 'node:|requested module '.*' does not provide/;

/** The same test passes on another Node and under no manager on this one, or the error itself says so. */
export function nodeVersion(failure: Failure): Cause | undefined {
  const { test, project, crash, facts, runs } = failure;
  if (test.timedOut || test.suite === "types") return undefined;
  const passing = runs.filter((run) => run.test.status === "passed").map((run) => run.project);
  if (passing.some(({ node }) => node === project.node)) return undefined;
  const major = Number.parseInt(project.node, 10);
  const elsewhere = passing.filter(
    (other) => other.packageManager === project.packageManager && other.moduleType === project.moduleType,
  );
  const since = NEWER_FEATURES.find(([pattern, first]) => major < first && pattern.test(crash.headline))?.[1];
  const isAssertion = major >= 22 && /^SyntaxError: Unexpected identifier 'assert'/.test(crash.headline);
  const isBuiltIn =
    BUILT_IN.test(crash.headline) && passing.length === 0 && runs.every((run) => run.project.node === project.node);
  if (elsewhere.length === 0 && !since && !isAssertion && !isBuiltIn) return undefined;

  const peer = since || isAssertion ? undefined : newerPeerOf(failure, elsewhere);
  if (peer) return peer;

  const all = runs.map((run) => run.project);
  const file = crash.place ? nameOf(crash.place, facts.name) : (test.detail?.target ?? test.name);
  const newer = elsewhere.map(({ node }) => Number.parseInt(node, 10)).filter((other) => other > major);
  const isTooOld = since !== undefined || newer.length > 0 || isBuiltIn;
  return {
    kind: "node-version",
    key: `node ${isTooOld ? "too old" : "too new"} ${crash.place?.package}`,
    item: nodeOf(project, all),
    message: (nodes) =>
      `${file} fails on Node ${nodes}${promiseOf(failure)}${crash.headline ? `: ${clip(crash.headline)}` : ""}`,
    fix: isAssertion
      ? `in ${file}, write the import's "assert" as "with" (Node 18.20 and later), or read the file through createRequire`
      : fixFor(failure, isTooOld, since ?? (newer.length > 0 ? Math.min(...newer) : undefined)),
  };
}

/** Each project has the newest peers that run on its Node, so the peer may be what differs. */
function newerPeerOf({ project, facts, crash }: Failure, passing: ProjectResult[]): Cause | undefined {
  const isOlder = ({ node }: ProjectResult): boolean => Number.parseInt(node, 10) < Number.parseInt(project.node, 10);
  if (passing.length === 0 || !passing.every(isOlder)) return undefined;
  const peers = (project.installed ?? []).filter(
    ({ name, node }) =>
      dependencyOn(facts.manifest, name)?.field === "peerDependencies" &&
      passing.every((other) => isExcluded(other.node, node)),
  );
  if (peers.length === 0) return undefined;
  const names = listOf(peers.map(({ name, version }) => `${name} ${version}`));
  return {
    kind: "node-version",
    key: `node and peers ${names}`,
    message: `it fails on Node ${Number.parseInt(project.node, 10)} with ${names}, and works on an older Node, which gets older peers: ${clip(crash.headline)}`,
    fix: "support those versions, or narrow the ranges in peerDependencies",
  };
}

/** A built-in check on a Node that the package never claimed to support. */
export function outsideEngines({ test, project, facts, crash, runs }: Failure): Cause | undefined {
  const range = facts.manifest.engines?.node;
  if (!test.detail || !isExcluded(project.node, range)) return undefined;
  const fails = (run: Failure["runs"][number]) => run.test.status === "failed" && !isExcluded(run.project.node, range);
  if (runs.some(fails) || !runs.some((run) => run.test.status === "passed")) return undefined;
  return {
    kind: "node-version",
    key: "node outside engines",
    severity: "warning",
    item: nodeOf(
      project,
      runs.map((run) => run.project),
    ),
    message: (nodes) =>
      `it fails on Node ${nodes}, which engines.node ("${range}") rules out${crash.headline ? `: ${clip(crash.headline)}` : ""}`,
    fix: "nothing, unless you mean to support that version",
  };
}

function isExcluded(node: string, range: unknown): boolean {
  return typeof range === "string" && validRange(range) !== null && !satisfies(node, range);
}

function promiseOf({ facts, project }: Failure): string {
  const range = facts.manifest.engines?.node;
  if (!range) return ", and package.json has no engines.node to rule that out";
  return isExcluded(project.node, range) ? "" : `, which engines.node ("${range}") admits`;
}

function fixFor({ crash, facts, project }: Failure, isTooOld: boolean, worksFrom: number | undefined): string {
  const owner = crash.place?.package;
  if (!isTooOld)
    return owner && owner !== facts.name ? `update ${owner}` : "replace what newer Node has removed or changed";
  const raise = `raise engines.node${worksFrom ? ` (Node ${worksFrom} has what it needs)` : ""}`;
  if (!owner || owner === facts.name) return `do without it on older Node, or ${raise}`;
  const needs = (project.installed ?? []).filter(({ name, node }) => name === owner && isExcluded(project.node, node));
  const why = listOf(needs.map(({ version, node }) => `${version} wants Node ${node}`));
  return `depend on an older ${owner}${why ? ` (${why})` : ""}, or ${raise}`;
}
