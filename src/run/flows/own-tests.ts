// The package's own tests against the tarball, and then those of the last release, from its git tag.
import { pathToFileURL } from "node:url";
import { PkgtestError } from "../../base/errors.js";
import { stringsOf } from "../../base/records.js";
import type { OwnTestsObservation } from "../../model/own-tests.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import { git } from "../../prepare/git.js";
import { rootOf } from "../../prepare/pack-place.js";
import { commitToolOf } from "../../prepare/release/commit-tools.js";
import { releaseTags, tagsOf } from "../../prepare/release/tags.js";
import { isFolder } from "../../prepare/sources.js";
import { withError } from "../trial/record.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import { type Run, runQuietly } from "./run.js";

export async function tryOwnTests(
  trial: Trial,
  project: Project,
  last: PackedPackage | undefined,
  run: Run,
  watch: Watch,
): Promise<Observations> {
  const ours = await installedSomehow(trial, (each) => run.runTrial(each, watch));
  const { result } = ours;
  const [install] = result.tests;
  if (install?.status === "failed") {
    const message = `The repository could not be installed to run its tests:\n${install.note ?? install.output.trim().slice(-600)}`;
    const hint = `Make its install work in a fresh clone, or allow the hosts that it needs. Its log is ${install.log}.`;
    return { ...ours, result: withError({ ...result, tests: [] }, { message, hint }) };
  }
  if (!last || result.error || result.stopped) return ours;

  const { version } = last.manifest;
  const { startMs } = result;
  const notRun = (note: string): TestResult[] => {
    const observation: OwnTestsObservation = { failsWith: "not-run", ofRelease: version };
    return [
      {
        suite: "own-tests",
        name: `the tests of ${version}`,
        status: "failed",
        startMs,
        durationMs: 0,
        output: "",
        note,
        observation,
      },
    ];
  };
  const older = await testsOfRelease(trial, project, version, run).catch((error: unknown) => {
    if (error instanceof PkgtestError) return notRun(error.message.split("\n", 1)[0] ?? "");
    throw error;
  });
  // A test that both releases have is told of once.
  const told = new Set(result.tests.flatMap(({ observation }) => stringsOf(observation).test ?? []));
  const tests = [...result.tests, ...older.filter(({ observation }) => !told.has(stringsOf(observation).test ?? ""))];
  return {
    ...ours,
    result: { ...result, tests, status: tests.some(({ status }) => status === "failed") ? "failed" : result.status },
  };
}

async function testsOfRelease({ release }: Trial, project: Project, version: string, run: Run): Promise<TestResult[]> {
  const { source } = run.plan.subjectOf(project);
  if (!isFolder(source)) return [];
  const tags = releaseTags(
    await tagsOf(source, run),
    source.manifest.name,
    commitToolOf([source.folder, rootOf(source)]),
    true,
  );
  const tag = tags.filter((each) => each.version === version).sort((a, b) => b.tag.length - a.tag.length)[0]?.tag;
  const asked = tag && (await git(["rev-parse", "--show-toplevel", "--show-prefix"], rootOf(source), run));
  if (!asked || asked.failed) throw new PkgtestError("No git tag of that release leads to this commit.", "");
  const [top = "", prefix = ""] = asked.output.split(/\r?\n/);
  const url = `git+${pathToFileURL(top).href}#refs/tags/${tag}${prefix ? `::path:${prefix}` : ""}`;
  const { result } = await installedSomehow(await run.trialFor(project, release, { url, version }), (each) =>
    runQuietly(each, "last-release", run),
  );
  const [install, ...tests] = result.tests;
  if (result.error) throw new PkgtestError(result.error.message, result.error.hint);
  if (install?.status !== "passed")
    throw new PkgtestError(`Its repository could not be installed, and the log is ${install?.log}.`, "");
  return tests;
}

/** A script that downloads a browser or sets up git's hooks fails in a sandbox, and most tests do without it. */
async function installedSomehow(
  trial: Trial,
  runTrial: (trial: Trial) => Promise<Observations>,
): Promise<Observations> {
  const first = await runTrial(trial);
  const { environment } = trial;
  if (first.result.tests[0]?.status !== "failed" || !environment.project.installScripts) return first;
  return runTrial({
    ...trial,
    environment: { ...environment, project: { ...environment.project, installScripts: false } },
  });
}
