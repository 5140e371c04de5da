// The flows make trials and await them, so they are tested with a runTrial that starts nothing.
import { describe, expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { tryDependent } from "../../../src/run/flows/dependents.js";
import { compareWithLast, startLast, withRelease } from "../../../src/run/flows/last-release.js";
import { testProjects } from "../../../src/run/flows/projects.js";
import { factsWith, projectWith, result } from "../../support/results.js";
import { projectOf, releaseOf, runWith, trialOf } from "../../support/trials.js";

const [OURS, LAST] = [releaseOf("1.0.1"), releaseOf("1.0.0")];
const failed = (output, fields) => result({ status: "failed", output, ...fields });
const idsOf = ({ trials }) => trials.map(({ label }) => label.id);

describe("the last release", () => {
  /** `ours` and `last` are the tests of each project. `last` may also replace a project's result. */
  async function compared(ours, last) {
    const projects = Object.keys(ours).map((id) => projectOf(id));
    const run = runWith(projects, ({ label }) => last[label.id.replace("last-release-", "")]);
    const tested = projects.map((project) => ({
      project,
      trial: trialOf(project, OURS),
      result: projectWith(ours[project.id], { id: project.id }),
    }));
    const side = (packed) => ({ packed, facts: factsWith({ version: packed.manifest.version }) });
    const found = await compareWithLast({ ...side(OURS), tested }, { ...side(LAST), bump: "patch" }, run);
    const draft = { version: 1, failOn: "new", projects: tested.map((each) => each.result) };
    const { findings, exitCode } = conclude({ ...draft, packages: [{ ...side(OURS).facts, ...found }] });
    return { run, exitCode, ages: findings.map(({ kind, severity, since }) => `${severity} ${kind} ${since}`) };
  }

  test("runs in the main project and in those that have a fault, and in no other", async () => {
    const tests = { npm: [result()], bun: [result()], pnpm: [failed("boom")] };
    const { run } = await compared(tests, tests);
    expect(idsOf(run)).toEqual(["last-release-npm", "last-release-pnpm"]);
    expect(run.trials.map(({ release }) => release)).toEqual([LAST, LAST]);
  });

  test.each([
    ["fails alike", [failed("1 is not 2 (4 ms)")], "shipped", 0],
    ["fails in another way", [failed("added is not a function")], "new", 44],
    ["fails alike in another test", [result(), failed("1 is not 2 (9 ms)", { name: "b.cjs" })], "new", 44],
    ["passes", [result()], "new", 44],
  ])("where it %s", async (_, tests, since, exitCode) => {
    const found = await compared({ npm: [failed("1 is not 2 (9 ms)"), result({ name: "c.cjs" })] }, { npm: tests });
    expect(found).toMatchObject({ exitCode, ages: [`error test-failed ${since}`] });
  });

  test("a fault that has spread to another project is new", async () => {
    const ours = { npm: [failed("boom")], pnpm: [failed("boom")] };
    expect(await compared(ours, { ...ours, pnpm: [result()] })).toMatchObject({ exitCode: 44 });
  });

  test("where it could not be tested, that is a warning and nothing has shipped", async () => {
    const last = { npm: { tests: [], error: { message: "The engine has gone.", hint: "" } } };
    expect(await compared({ npm: [failed("boom")] }, last)).toMatchObject({
      exitCode: 44,
      ages: ["error test-failed undefined", "warning not-compared undefined"],
    });
  });

  test("starts as soon as the main project has ended, and is not run again for the comparison", async () => {
    const projects = [projectOf("npm"), projectOf("bun")];
    const run = runWith(projects, () => [result()]);
    const tested = projects.map((project) => ({
      project,
      trial: trialOf(project, OURS),
      result: projectWith([result()], { id: project.id }),
    }));
    for (const each of tested) await startLast(each, LAST, run);
    expect(idsOf(run)).toEqual(["last-release-npm"]);
    const side = (packed) => ({ packed, facts: factsWith({ version: packed.manifest.version }) });
    const { comparison } = await compareWithLast({ ...side(OURS), tested }, { ...side(LAST), bump: "patch" }, run);
    expect([idsOf(run), comparison.projects]).toEqual([["last-release-npm"], ["npm"]]);
  });

  test("is installed in the way that took effect for ours, and from our tree", () => {
    const trial = trialOf(projectOf("npm"), OURS);
    trial.source.lock = { isFrozen: true, start: { text: "committed" } };
    const attempt = { toolchain: true, optionalPeers: false, memory: 4 };
    expect(withRelease(trial, LAST, { attempt, lockfile: { text: "ours" } })).toMatchObject({
      release: LAST,
      environment: { attempt },
      source: { lock: { isFrozen: false, start: { text: "ours" } } },
    });
    expect(trial.release).toBe(OURS);
  });
});

describe("a dependent", () => {
  const project = projectOf("dependent");
  async function tried(answers, withLast = async () => trialOf(project, LAST)) {
    const run = runWith([project], () => answers.shift());
    const { result: found } = await tryDependent(trialOf(project, OURS), withLast, run, run);
    const retries = found.tests.at(-1).retries?.map((retry) => `${retry.with} ${retry.confirmed}`);
    return { versions: run.trials.map(({ release }) => release.manifest.version), retries, status: found.status };
  }

  test.each([
    ["that passes is tried once", [[result()]], ["1.0.1"], undefined],
    ["that fails with both is not tried again", [[failed()], [failed()]], ["1.0.1", "1.0.0"], ["last-release false"]],
    [
      "that fails twice with ours alone is broken",
      [[failed()], [result()], [failed()]],
      ["1.0.1", "1.0.0", "1.0.1"],
      ["last-release true", "second-try false"],
    ],
    [
      "that passes the second time is flaky",
      [[failed()], [result()], [result()]],
      ["1.0.1", "1.0.0", "1.0.1"],
      ["last-release true", "second-try true"],
    ],
  ])("%s", async (_, answers, versions, retries) => {
    expect(await tried(answers)).toMatchObject({ versions, retries });
  });

  test("is pkgtest's own error where the try with the last release could not be finished", async () => {
    const broken = { tests: [], error: { message: "The engine has gone.", hint: "" } };
    expect(await tried([[failed()], broken])).toMatchObject({ status: "error" });
  });
});

describe("the projects", () => {
  const testAll = (run) =>
    testProjects(run, {
      watchOf: () => run,
      lastReleaseOf: async () => LAST,
      onTested() {},
      preview: async (each) => each,
    });

  test("come back in the plan's order, and one that is skipped has no trial", async () => {
    const projects = [projectOf("bun"), projectOf("pnpm", { skipped: "too old" }), projectOf("npm")];
    const run = runWith(projects, () => [result()]);
    const tested = await testAll(run);
    expect(tested.map(({ result: { id, status } }) => `${id} ${status}`)).toEqual([
      "bun passed",
      "pnpm skipped",
      "npm passed",
    ]);
    expect(idsOf(run)).toEqual(["npm", "bun"]);
  });

  test("go on when pkgtest's own error ends one of them", async () => {
    const run = runWith([projectOf("npm"), projectOf("bun")], ({ label }) => {
      if (label.id === "npm") throw new Error("The engine has gone.");
      return [result()];
    });
    expect((await testAll(run)).map(({ result: { status } }) => status)).toEqual(["error", "passed"]);
  });

  test("an app that did not get the tarball is an error, and never a pass", async () => {
    const app = projectOf("app");
    app.entry.downstream = { kind: "app", name: "example" };
    const run = runWith([app], () => [result()]);
    const runTrial = async (trial) => {
      const observed = await run.runTrial(trial);
      return { result: { ...observed.result, downstream: app.entry.downstream }, notTaken: "it bundles its own copy" };
    };
    const [{ result: found }] = await testAll({ ...run, runTrial });
    expect(found).toMatchObject({ status: "error", tests: [], error: { message: expect.stringContaining("bundles") } });
  });
});
