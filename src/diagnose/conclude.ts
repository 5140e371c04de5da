import { distinct } from "../base/lists.js";
import { TITLES } from "../checks/index.js";
import { EXIT_CODES } from "../model/names.js";
import {
  type Finding,
  failsRun,
  labelOf,
  type PackageFacts,
  type ProjectResult,
  type Report,
  type TestResult,
  type Trouble,
} from "../model/report.js";
import { type Diagnosis, diagnose, type Outcome, sightingsOf } from "./findings.js";
import { SEVERITIES } from "./policy.js";
import { withReleasedFields } from "./released-fields.js";
import { NOT_REVIEWED, notReviewedIn, troubleOfReview } from "./review.js";
import { unusedIgnoreLines } from "./unused-ignore.js";

export type Draft = Omit<Report, "ok" | "exitCode" | "findings">;

export const NOTHING_PASSED = "nothing-passed";

/** Whether diagnosis itself gave the error, and so decides it anew for merged shards. */
export function isOfDiagnosis(error: Trouble | undefined): boolean {
  return error?.code === NOTHING_PASSED || error?.code === NOT_REVIEWED;
}

/** Turns results into findings and a verdict. It is pure, and its own result can be concluded again. */
export function conclude({ error: given, ...draft }: Draft): Report {
  const results = draft.projects.map((project) => ({ ...project, tests: project.tests.map(withoutExcuse) }));
  const names = distinct(results.map((project) => project.package));
  const diagnoses = names.map((name) =>
    diagnose(
      draft.packages.find((candidate) => labelOf(candidate) === name) ?? bareFacts(name),
      // A project that pkgtest's own error cut short still counts for what it had shown by then.
      results.filter(
        (project) => project.package === name && (project.tests.length > 0 || project.audit.secretAccess.length > 0),
      ),
    ),
  );
  const matched = diagnoses.flatMap((diagnosis) => [...diagnosis.matched]);
  const kinds = Object.keys(TITLES);
  const findings = [
    ...diagnoses.flatMap((diagnosis) => diagnosis.findings),
    ...(given ? [] : unusedIgnoreLines({ ...draft, projects: results }, matched)),
  ].sort(
    (a, b) =>
      placeOf(a) - placeOf(b) ||
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      kinds.indexOf(a.kind) - kinds.indexOf(b.kind),
  );

  const failing = findings.filter((finding) => failsRun(finding, draft));
  const blamed = new Set(failing.flatMap(({ projects }) => projects));
  const outcomes: Diagnosis["outcomes"] = new Map(diagnoses.flatMap((diagnosis) => [...diagnosis.outcomes]));
  const projects = results.map((project): ProjectResult => {
    const tests = project.tests.map((test) => {
      const outcome = outcomes.get(test);
      return !outcome || (!outcome.isSilenced && failsRun(outcome, draft)) ? test : withExcuse(test, outcome);
    });
    const isJudged = project.status === "passed" || project.status === "failed";
    return { ...project, tests, status: isJudged ? (blamed.has(project.id) ? "failed" : "passed") : project.status };
  });

  const hasInternalError = projects.some(({ status }) => status === "error");
  const ownError = isOfDiagnosis(given) ? undefined : given;
  const unproved = draft.review
    ? troubleOfReview(notReviewedIn({ ...draft, projects }))
    : nothingPassed(draft, projects);
  const error = ownError ?? (failing.length > 0 || hasInternalError ? undefined : unproved);
  let exitCode: number = hasInternalError ? EXIT_CODES.trouble : EXIT_CODES.passed;
  if (failing.length > 0) exitCode = EXIT_CODES.failed;
  if (error) exitCode = EXIT_CODES.trouble;
  const ok = exitCode === EXIT_CODES.passed;
  const packages = draft.packages.map((facts) => ({
    ...facts,
    bumpNeeded: bumpNeededOf(facts, diagnoses[names.indexOf(labelOf(facts))]),
  }));
  const accepted = diagnoses.reduce((sum, diagnosis) => sum + diagnosis.accepted, 0) || undefined;
  return withReleasedFields({
    ...draft,
    accepted,
    packages,
    projects,
    findings,
    ...(error && { error }),
    ok,
    exitCode,
  });
}

/** The files that the tarball lacks. Whether each is on the author's disk changes what diagnosis says of it. */
export function missingFilesOf(facts: PackageFacts, projects: ProjectResult[]): string[] {
  return distinct(sightingsOf(facts, projects).flatMap(({ cause }) => cause.lacks ?? []));
}

function bumpNeededOf({ comparison }: PackageFacts, diagnosis: Diagnosis | undefined): PackageFacts["bumpNeeded"] {
  if (comparison && diagnosis?.needsMajor) return "major";
  return comparison?.gained && (comparison.gained.length > 0 ? "minor" : "patch");
}

function bareFacts(name: string): PackageFacts {
  const evidence = { hasFolder: false, leftOut: [], firstLines: [] };
  const manifest = { name, version: "" };
  return { ...manifest, integrity: "", manifest, files: [], ignore: [], onBlocked: "warn", evidence };
}

/** New errors and warnings come first, then those that have shipped, then notes. */
function placeOf({ severity, since }: Finding): number {
  return (severity === "note" ? 2 : 0) + (since === "shipped" ? 1 : 0);
}

function withExcuse(test: TestResult, { kind, severity, isSilenced }: Outcome): TestResult {
  const as = isSilenced || severity === "error" ? "silenced" : severity;
  let reason = as === "silenced" ? "the last release has this fault too" : `"${TITLES[kind]}" is only a ${as}`;
  if (isSilenced) reason = "silenced by checks.ignore";
  const note = `${test.note ? `${test.note} ` : ""}Not counted: ${reason}.`;
  return { ...test, status: "skipped", excusedBy: kind, excusedAs: as, note, ownNote: test.note ?? "" };
}

/** A wider matrix can turn a warning into an error, so an excuse is never taken on trust. */
function withoutExcuse(test: TestResult): TestResult {
  if (!test.excusedBy) return test;
  const { excusedBy: _by, excusedAs: _as, note: _note, ownNote, ...rest } = test;
  return { ...rest, status: "failed", ...(ownNote && { note: ownNote }) };
}

function nothingPassed({ installOnly, shard }: Omit<Draft, "error">, projects: ProjectResult[]): Trouble | undefined {
  const tests = projects.flatMap((project) => project.tests);
  if (tests.some(({ suite, status }) => status === "passed" && (installOnly || suite !== "install"))) return undefined;
  if (shard && shard.count > 1 && tests.length === 0) return undefined;
  const reason = projects.find((project) => project.reason)?.reason ?? tests.find((test) => test.note)?.note;
  const next = "Widen the filters, or add tests to pkgtest.yaml.";
  return {
    code: NOTHING_PASSED,
    message: "No test passed, so nothing is known of the package.",
    hint: reason ? `Skipped: ${reason}\n${next}` : next,
  };
}
