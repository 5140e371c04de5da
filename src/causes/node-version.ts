import satisfies from "semver/functions/satisfies.js";
import validRange from "semver/ranges/valid.js";
import { dependencyOn } from "../model/dependencies.js";
import { firstNodeIn, lacks, NEWER_GLOBALS, NEWER_METHODS } from "../model/node-features.js";
import type { Problem, ProjectResult } from "../model/report.js";
import { BREAKING, listOf } from "../model/words.js";
import { nodeOf } from "./audience.js";
import type { Cause, Failure } from "./cause.js";
import { fileAtFault, thrownFault, withHeadline } from "./errors.js";

/** The same test passes on another Node and under no manager on this one, or it lacks what a newer Node has. */
export function nodeVersion(failure: Failure): Cause | undefined {
  const { test, project, runs } = failure;
  const problem = test.error?.problem;
  const passing = runs.filter((run) => run.test.status === "passed").map((run) => run.project);
  if (passing.some(({ node }) => node === project.node)) return undefined;
  const major = Number.parseInt(project.node, 10);
  const elsewhere = passing.filter(
    (other) => other.packageManager === project.packageManager && other.moduleType === project.moduleType,
  );
  const having = nodesWith(problem);
  const since = lacks(project.node, having) ? firstNodeIn(having) : undefined;
  const isAssertion = major >= 22 && problem?.type === "syntax" && problem.feature === "import-assertion";
  const isBuiltIn =
    (problem?.type === "missing-built-in" || problem?.type === "missing-export") &&
    runs.every((run) => run.project.node === project.node);
  if (elsewhere.length === 0 && !since && !isAssertion && !isBuiltIn) return undefined;

  const peer = since || isAssertion ? undefined : newerPeerOf(failure, elsewhere);
  if (peer) return peer;

  const all = runs.map((run) => run.project);
  const file = fileAtFault(failure);
  const newer = elsewhere.map(({ node }) => Number.parseInt(node, 10)).filter((other) => other > major);
  const isTooOld = since !== undefined || newer.length > 0 || isBuiltIn;
  return {
    kind: "node-version",
    fault: thrownFault(failure),
    group: `node ${isTooOld ? "too old" : "too new"} ${test.error?.place?.package}`,
    item: nodeOf(project, all),
    message: (nodes) => withHeadline(`${file} fails on Node ${nodes}${promiseOf(failure)}`, test.error),
    fix: isAssertion
      ? `in ${file}, write the import's "assert" as "with" (Node 18.20 and later), or read the file through createRequire`
      : fixFor(failure, isTooOld, since ?? (newer.length > 0 ? String(Math.min(...newer)) : undefined)),
  };
}

/** The range of Nodes that have what is lacking. It tells of Node's version even where the matrix has only one. */
function nodesWith(problem: Problem | undefined): string | undefined {
  if (problem?.type === "missing-global") return NEWER_GLOBALS.get(problem.name);
  if (problem?.type === "syntax") return problem.feature === "regexp-flag" ? ">=20" : undefined;
  if (problem?.type !== "missing-method") return undefined;
  return [...NEWER_METHODS].find(([name]) => `.${problem.name}`.endsWith(`.${name}`))?.[1];
}

/** Each project has the newest peers that run on its Node, so the peer may be what differs. */
function newerPeerOf(failure: Failure, passing: ProjectResult[]): Cause | undefined {
  const { project, facts, test } = failure;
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
    fault: thrownFault(failure),
    group: `node and peers ${names}`,
    message: withHeadline(
      `it fails on Node ${Number.parseInt(project.node, 10)} with ${names}, and works on an older Node, which gets older peers`,
      test.error,
    ),
    fix: `support those versions, or narrow the ranges in peerDependencies${BREAKING}`,
  };
}

/** A built-in check on a Node that the package never claimed to support. */
export function outsideEngines(failure: Failure): Cause | undefined {
  const { test, project, facts, runs } = failure;
  const range = facts.manifest.engines?.node;
  if (!test.subject || !project.builtIn || !isExcluded(project.node, range)) return undefined;
  const fails = (run: Failure["runs"][number]) => run.test.status === "failed" && !isExcluded(run.project.node, range);
  if (runs.some(fails) || !runs.some((run) => run.test.status === "passed")) return undefined;
  return {
    kind: "node-version",
    fault: thrownFault(failure),
    group: "node outside engines",
    circumstance: "outside-engines",
    item: nodeOf(
      project,
      runs.map((run) => run.project),
    ),
    message: (nodes) =>
      withHeadline(`it fails on Node ${nodes}, which engines.node ("${range}") rules out`, test.error),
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

function fixFor({ test, facts, project }: Failure, isTooOld: boolean, worksFrom: string | undefined): string {
  const owner = test.error?.place?.package;
  if (!isTooOld)
    return owner && owner !== facts.name ? `update ${owner}` : "replace what newer Node has removed or changed";
  const raise = `raise engines.node${worksFrom ? ` (Node ${worksFrom} has what it needs)` : ""}${BREAKING}`;
  if (!owner || owner === facts.name) return `do without it on older Node, or ${raise}`;
  const needs = (project.installed ?? []).filter(({ name, node }) => name === owner && isExcluded(project.node, node));
  const why = listOf(needs.map(({ version, node }) => `${version} wants Node ${node}`));
  return `depend on an older ${owner}${why ? ` (${why})` : ""}, or ${raise}`;
}
