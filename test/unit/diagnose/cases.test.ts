// Diagnosis of what real runs of test/cases observed. scripts/record-cases writes the results.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { FINDING_KINDS } from "../../../src/checks/names.js";
import { compareReleases } from "../../../src/diagnose/comparison.js";
import { conclude } from "../../../src/diagnose/conclude.js";
import { CASES, exitCodeOf, expectFindings, observed } from "../../support/cases.js";
import { ROOT } from "../../support/cli.js";

describe.each(CASES.map((each) => [each.name, each]))("%s", (name, { findings, underEachManager }) => {
  test("gives its findings, explains every failure, and does so twice alike", () => {
    const report = conclude(observed(name));
    expectFindings(report.findings, findings);
    expect(report.exitCode).toBe(exitCodeOf(findings));
    const explained = new Set(
      report.findings.flatMap(({ tests }) => tests.map((each) => `${each.project} ${each.index}`)),
    );
    for (const { id, tests } of report.projects) {
      for (const [index, { status, excusedBy }] of tests.entries()) {
        expect(explained.has(`${id} ${index}`)).toBe(status === "failed" || excusedBy !== undefined);
      }
    }
    expect(conclude(JSON.parse(JSON.stringify(report)))).toEqual(report);
  });

  test("each finding is accepted by its fingerprint or its ignore line, and no other is", () => {
    const draft = observed(name);
    const all = conclude(draft).findings;
    expect(new Set(all.map(({ fingerprint }) => fingerprint)).size).toBe(all.length);
    for (const { fingerprint, ignore = "" } of all) {
      for (const lines of [[fingerprint], ignore.match(/fault-\w+/g) ?? [fingerprint]]) {
        const packages = draft.packages.map((facts) => ({ ...facts, ignore: [...facts.ignore, ...lines] }));
        const left = conclude({ ...draft, packages, unfiltered: false }).findings;
        expect(left.map((each) => each.fingerprint)).toEqual(
          all.map((each) => each.fingerprint).filter((each) => each !== fingerprint),
        );
      }
    }
  });

  if (!underEachManager) return;
  test("gives the same under each manager alone", () => {
    const draft = observed(name);
    const { fingerprint } = conclude(draft).findings[0];
    for (const project of draft.projects.filter(({ variant }) => !variant)) {
      const alone = conclude({ ...draft, projects: [project] }).findings;
      expectFindings(alone, findings);
      expect(alone[0].fingerprint).toBe(fingerprint);
    }
  });
});

test("every kind of finding has its page, and every kind in a case is known", () => {
  const pages = fs.readdirSync(path.join(ROOT, "docs/findings")).map((file) => path.basename(file, ".md"));
  expect(pages.sort()).toEqual(FINDING_KINDS.toSorted());
  expect(FINDING_KINDS).toEqual(
    expect.arrayContaining(CASES.flatMap(({ findings }) => findings.map(({ kind }) => kind))),
  );
});

test.each([
  ["exports/needs-install-script", "needs-install-scripts"],
  ["exports/needs-optional-peer", "needs-optional-peer"],
])("%s: a shard that has only the variant gives the same warning", (name, kind) => {
  const draft = observed(name);
  const { findings } = conclude({ ...draft, projects: draft.projects.filter(({ variant }) => variant) });
  expect(findings).toMatchObject([{ kind, severity: "warning" }]);
});

test.each([
  "exports/needs-a-dom",
  "exports/needs-the-root",
  "exports/test-runner",
  "exports/server-only",
  "bin/wants-input-first",
])("%s is an error once the second try is taken away", (name) => {
  const draft = observed(name);
  for (const each of draft.projects.flatMap(({ tests }) => tests)) each.retries = undefined;
  expect(conclude(draft).exitCode).toBe(44);
});

test.each([
  ["exports/needs-a-dom", 44],
  ["exports/needs-the-root", 0],
  ["exports/unused-ignore-line", 44],
])("%s exits with %i under --strict, which fails warnings and not notes", (name, exitCode) => {
  expect(conclude({ ...observed(name), strict: true }).exitCode).toBe(exitCode);
});

test.each([{ unfiltered: false }, { shard: { index: 1, count: 2 } }, { error: { message: "m", hint: "h" } }])(
  "an ignore line is not called unused in a run with %o",
  (fields) => {
    expect(conclude({ ...observed("exports/unused-ignore-line"), ...fields }).findings).toEqual([]);
  },
);

test("accepting one missing file leaves the next one an error", () => {
  const draft = observed("exports/files-never-built");
  const [first, ...rest] = conclude(draft).findings[0].ignore.match(/fault-\w+/g);
  expect(rest).toHaveLength(2);
  const report = conclude({ ...draft, packages: [{ ...draft.packages[0], ignore: [first] }] });
  expect(report.findings).toMatchObject([
    { severity: "error", ignore: `checks: { ignore: ["${rest.join('", "')}"] }` },
  ]);
});

test("types that newly need a later compiler are an error only with a compiler that the package claims", () => {
  const draft = observed("types/needs-a-newer-compiler");
  for (const { observation } of draft.projects.flatMap(({ tests }) => tests))
    if (observation?.other) observation.other.isConfigured = true;
  expect(conclude(draft)).toMatchObject({ exitCode: 44, findings: [{ kind: "broken-types", severity: "error" }] });
});

test("a check that a limit cut short is a warning, which fails --strict", () => {
  const draft = observed("exports/named-then");
  draft.projects[0].cutShort = ["Only the first 100 entry points were compiled."];
  expect(conclude(draft)).toMatchObject({ exitCode: 0, findings: [{ kind: "not-checked", severity: "warning" }] });
  expect(conclude({ ...draft, strict: true }).exitCode).toBe(44);
});

test.each(["types/faults-in-declarations", "exports/files-never-built"])(
  "%s: faults have shipped in any order, and one more is new",
  (name) => {
    const { packages, projects: excused, ...draft } = observed(name);
    const asRun = ({ excusedBy, ...test }) => (excusedBy ? { ...test, status: "failed" } : test);
    const projects = excused.map((project) => ({ ...project, tests: project.tests.map(asRun) }));
    const tarball = { ...packages[0], sizes: new Map() };
    const agesAgainst = (change) => {
      const results = projects.map((project) => ({ ...project, tests: change(structuredClone(project.tests)) }));
      const sideOf = (all) => ({ tarball, facts: packages[0], results: all });
      const compared = compareReleases(sideOf(projects), sideOf(results), undefined, "patch");
      const { findings } = conclude({ ...draft, projects, packages: [{ ...packages[0], ...compared }] });
      return new Set(findings.map(({ since }) => since));
    };
    const reversed = ([install, ...tests]) => {
      for (const { observation } of tests) observation?.errors?.reverse();
      return [install, ...tests.reverse()];
    };
    const withOneLess = (tests) =>
      tests.toSpliced(
        tests.findIndex(({ status }) => status === "failed"),
        1,
      );
    expect(agesAgainst(reversed)).toEqual(new Set(["shipped"]));
    expect(agesAgainst(withOneLess)).toContain("new");
  },
);
