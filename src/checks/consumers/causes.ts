// Why a bundler, a test runner or a runtime did not take an entry point.
import { isBuiltin } from "node:module";
import type { Cause, Failure } from "../../causes/cause.js";
import { nameOf } from "../../causes/errors.js";
import { dependencyOn, optionalPeersOf } from "../../model/dependencies.js";
import type { TestResult } from "../../model/report.js";
import { listOf, subjectInWords } from "../../model/words.js";
import type { Claim } from "./consumer.js";
import type { ConsumerObservation } from "./observation.js";
import { CONSUMERS } from "./table.js";

const STANDINGS: Record<Claim, Pick<Cause, "level" | "circumstance" | "isUnpromised">> = {
  named: {},
  own: {},
  engines: {},
  implied: { level: "warning", isUnpromised: true },
  hinted: { circumstance: "unclaimed" },
  unclaimed: { circumstance: "unclaimed" },
};

const FOR_SERVERS = /\b(node|server|cli)\b/;

export function explainConsumer(failure: Failure, causesOf: (test: TestResult) => Cause[]): Cause[] {
  const seen = failure.test.observation as ConsumerObservation;
  return seen.cannotRun !== undefined
    ? [notRun(failure, seen)]
    : (sameInNode(failure, seen, causesOf) ?? [inPeer(failure, seen) ?? broken(failure, seen)]);
}

function notRun({ test }: Failure, { cannotRun }: ConsumerObservation): Cause {
  return {
    kind: "not-checked",
    fault: `cannot run ${test.name}`,
    circumstance: "untested",
    audience: { breaks: "" },
    message: `the package was not tried with ${test.name}, which cannot run here. ${cannotRun}`,
    fix: "run the checks with npm as one of the managers, a recent Node and a Debian image",
  };
}

/** Where Node fails on the same file, its finding speaks for both, unless this consumer should have had what Node lacked. */
function sameInNode(
  { test, project }: Failure,
  { claim }: ConsumerObservation,
  causesOf: (test: TestResult) => Cause[],
): Cause[] | undefined {
  const files = [test.subject?.file, test.consumer?.file];
  const { isUnlikeNode } = CONSUMERS.find(({ title }) => title === test.consumer?.title) ?? {};
  const causes = project.tests
    .filter((other) => other.suite === "exports" && !other.check && other.status === "failed")
    .filter(({ subject }) => subject?.id === test.subject?.id && files.includes(subject?.file))
    .flatMap(causesOf)
    .filter(({ level, circumstance }) => !(level ?? circumstance) || (!isUnlikeNode && claim !== "own"));
  return causes.length > 0 ? causes.map((cause) => ({ ...cause, secondary: true })) : undefined;
}

/** The application chooses its peers, and one that fails by itself would fail without this package. */
function inPeer({ test, facts }: Failure, { owner, peer, words }: ConsumerObservation): Cause | undefined {
  const isPeer = (name = ""): boolean =>
    dependencyOn(facts.manifest, name)?.field === "peerDependencies" || optionalPeersOf(facts.manifest).includes(name);
  const name = [peer, owner].find(isPeer);
  if (!name) return undefined;
  const title = test.consumer?.title ?? "";
  return {
    kind: "not-checked",
    fault: `peer ${name} in ${title}`,
    circumstance: "untested",
    audience: { breaks: title },
    item: subjectInWords(test.subject?.id),
    message: (subpaths) => `${title} could not try ${subpaths}, because the peer ${name} fails there: ${words}`,
    fix: "choose a version of that peer that works there, through additionalDependencies",
  };
}

function broken(failure: Failure, seen: ConsumerObservation): Cause {
  const { test, facts, project } = failure;
  const { claim, words, missing, owner, file } = seen;
  const { name, title = "", version = "", file: target = "" } = test.consumer ?? {};
  const id = test.subject?.id ?? ".";
  const at = owner && file ? nameOf({ package: owner, file }, facts.name) : target;
  const lacksNode = missing !== undefined && isBuiltin(missing);
  // Naming a bundler does not promise it a subpath that says it is for servers, and that asks for Node.
  const { level, circumstance, isUnpromised } =
    STANDINGS[claim === "named" && lacksNode && FOR_SERVERS.test(id) ? "unclaimed" : claim];
  const working = project.tests.filter(({ status, subject }) => status === "passed" && subject?.id === id);
  const works = working.flatMap(({ suite, consumer }) => consumer?.title ?? (suite === "exports" ? "Node" : []));
  const base = {
    kind: "breaks-consumer",
    level,
    circumstance,
    isUnpromised,
    // The version is the tool's, as in "Jest 30 with jsdom".
    audience: { breaks: title.replace(/^\S+/, (tool) => `${tool} ${version}`.trim()), works: listOf(works) },
    item: subjectInWords(id),
  };
  if (lacksNode && name !== "jest") {
    return {
      ...base,
      // Every bundler trips on the same import, and it is one mistake.
      fault: `built-in ${missing.replace(/^node:/, "")} for browsers in ${at}`,
      message: (subpaths) =>
        `${title} cannot build ${subpaths} for browsers, since ${at} imports a module of Node's: ${words}`,
      fix: `keep "${missing}" out of the build for browsers: give that code a "browser" condition in "exports" or "imports", or map it to false in the "browser" field`,
    };
  }
  return {
    ...base,
    fault: `${title} fails on ${at} ${missing ?? ""}`,
    group: `${title} ${level ?? circumstance} ${words?.replace(/\S*\/\S*/g, "")}`,
    message: (subpaths) => `${title} cannot load ${subpaths} (${at}): ${words}`,
    fix: circumstance === "unclaimed" ? `nothing, if it is not meant for ${title}` : fixFor(failure, claim),
  };
}

function fixFor({ test }: Failure, claim: Claim): string {
  const { name, title, file } = test.consumer ?? {};
  if (name === "jest" && claim === "implied") {
    return 'Jest follows the "browser" condition and loads with require, so add a "require" condition with a CommonJS file inside "browser"';
  }
  if (claim === "implied") {
    return `Cloudflare Workers get the build for browsers: add a "workerd" condition with a build that runs there, or do that work inside a function`;
  }
  return claim === "named"
    ? `make ${file} work there, or take ${name} out of --consumer and checks.consumers`
    : `make ${file} work in ${title}, or stop offering it there in package.json`;
}
