// Finds out whether what fails on the lowest Node is that Node's doing, and from which version on it works.
import semver from "semver";
import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { identityOf, NEWER_NODE } from "../../causes/cause.js";
import { asTask } from "../../model/events.js";
import type { TestResult } from "../../model/report.js";
import type { Trial } from "../trial/trial.js";
import { type Run, runQuietly, type Tested, withRetry } from "./run.js";

/** `tested` are one package's projects. */
export async function tryNewerNodes(tested: Tested[], run: Run): Promise<void> {
  for (const lowest of tested) {
    const { project, trial, result } = lowest;
    // A test that only read the code has nothing to run again.
    const failed = result.tests.filter(
      (test) => test.status === "failed" && (test.error || test.exitCode || test.timedOut),
    );
    if (!result.lowestNode || !trial || failed.length === 0) continue;
    const versions = (await run.plan.nodes()).above(project.node, trial.release.manifest.engines?.node);
    const statusesOn = async (node: string): Promise<Map<string, TestResult["status"]>> => {
      const { tests } = twinOn(node, lowest, tested)?.result ?? (await resultOn(node, { ...lowest, trial }, run));
      return new Map(tests.map((test) => [identityOf(test), test.status]));
    };
    const newest = versions.at(-1);
    if (!newest) continue;
    try {
      const statuses = await statusesOn(newest);
      const cured = failed.map(identityOf).filter((test) => statuses.get(test) === "passed");
      result.tests = result.tests.map((test) =>
        failed.includes(test) && statuses.has(identityOf(test))
          ? withRetry(test, NEWER_NODE, cured.includes(identityOf(test)))
          : test,
      );
      if (cured.length === 0) continue;
      const works = async (node: string): Promise<boolean> => {
        const there = node === newest ? statuses : await statusesOn(node);
        return cured.every((test) => there.get(test) === "passed");
      };
      const label = `Looking for the first Node on which ${result.package} works`;
      result.firstWorkingNode = await asTask(run.emit, label, () => firstThatWorks(versions, works));
    } catch (error) {
      // An image that cannot be had, as when offline, leaves the finding without that version, and it says so.
      if (!(error instanceof PkgtestError)) throw error;
    }
  }
}

/** Features are ported back to older lines, so the bisection stays within one. */
async function firstThatWorks(
  versions: string[],
  works: (node: string) => Promise<boolean>,
): Promise<string | undefined> {
  for (const line of groupBy(versions, (version) => semver.major(version))) {
    let [low, high] = [0, line.length - 1];
    if (!(await works(line[high] ?? ""))) continue;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (await works(line[middle] ?? "")) high = middle;
      else low = middle + 1;
    }
    return line[low];
  }
  return undefined;
}

function twinOn(node: string, { project: lowest }: Tested, tested: Tested[]): Tested | undefined {
  return tested.find(
    ({ project, result }) =>
      project.node === node &&
      project.manager === lowest.manager &&
      project.entryIndex === lowest.entryIndex &&
      !(project.variant || result.error || result.stopped),
  );
}

async function resultOn(
  node: string,
  { project, trial }: Tested & { trial: Trial },
  run: Run,
): Promise<Tested["result"]> {
  const { id, managerVersion } = await run.plan.onNode(project, node);
  const spec = { ...trial.environment.project, node, managerVersion, nodeRole: undefined };
  const other = { ...trial, label: { ...trial.label, id }, environment: { ...trial.environment, project: spec } };
  const observed = await run.services.slots.run(() => runQuietly(other, "newer", run));
  const { error, stopped } = observed.result;
  if (error || stopped) throw new PkgtestError(error?.message ?? "It was stopped.", error?.hint ?? "");
  await run.services.cache?.keep([observed], []);
  return observed.result;
}
