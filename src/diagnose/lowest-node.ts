// A failure on the lowest Node that `engines` admits.
import semver from "semver";
import { type Cause, type Failure, isConfirmed, NEWER_NODE, workedBefore } from "../causes/cause.js";
import { fileAtFault, thrownFault, withHeadline } from "../causes/errors.js";
import { BREAKING } from "../model/words.js";

/** `explain` gives the causes of a failure as it would in any other project. */
export function onLowestNode(failure: Failure, explain: (failure: Failure) => Cause[]): Cause[] {
  const { test, project, runs } = failure;
  if (isConfirmed(test, NEWER_NODE)) return [needsNewerNode(failure)];
  // The tools with which a failure is tried again, such as a DOM, may not run on so early a Node.
  const twin = runs.find(
    (run) =>
      run.test.status === "failed" && !run.project.lowestNode && run.project.packageManager === project.packageManager,
  );
  if (twin) return explain({ ...failure, ...twin }).map((cause) => ({ ...cause, secondary: true }));
  const failsOnNewer = test.retries?.some((retry) => retry.with === NEWER_NODE);
  return explain(failure).map((cause) => (failsOnNewer ? cause : { ...cause, isUnpromised: true }));
}

function needsNewerNode(failure: Failure): Cause {
  const { test, project, facts } = failure;
  const { node, firstWorkingNode: first } = project;
  const what = test.suite === "install" ? "the install" : fileAtFault(failure);
  const from = first
    ? `The first version that works is ${first}`
    : "A newer Node works, but the first that does could not be found";
  const isBreak = workedBefore(failure);
  const dropsUsers = isBreak || (first !== undefined && semver.major(first) > semver.major(node));
  return {
    kind: "node-version",
    fault: `lowest Node ${thrownFault(failure)}`,
    group: "lowest Node",
    level: isBreak ? undefined : "warning",
    secondary: !test.error,
    message: `${withHeadline(`${what} fails on Node ${node}, which engines.node ("${facts.manifest.engines?.node}") admits`, test.error).replace(/\.$/, "")}. ${from}`,
    fix: `do without what that Node lacks, or raise engines.node${first ? ` to ${first}` : ""}${dropsUsers ? BREAKING : ""}`,
    audience: { breaks: first ? `Node before ${first}` : `Node ${node}`, works: first && `Node ${first}` },
  };
}
