import type { Finding } from "../model/finding.js";
import { EXIT_CODES } from "../model/names.js";
import type { PackageFacts, ProjectResult, Report, TestResult, Trouble } from "../model/report.js";
import { diagnose, type Excuse, SEVERITIES } from "./findings.js";
import { networkBlocked } from "./kinds/network-blocked.js";
import { secretAccess } from "./kinds/secret-access.js";
import { remoteRanges } from "./kinds/unpublishable-range.js";
import { TITLES } from "./titles.js";

type Draft = Omit<Report, "ok" | "exitCode" | "findings">;

const NOTHING_PASSED = "No test passed, so nothing is known of the package.";
const EXCUSED = "Not counted: ";

/** Turns results into findings and a verdict. It is pure, and its own result can be concluded again. */
export function conclude({ error: given, ...draft }: Draft): Report {
  const results = draft.projects.map((project) => ({ ...project, tests: project.tests.map(withoutExcuse) }));
  const findings: Finding[] = [];
  const excuses = new Map<TestResult, Excuse>();
  for (const name of new Set(results.map((project) => project.package))) {
    const facts = draft.packages.find((candidate) => candidate.name === name) ?? bareFacts(name);
    const own = results.filter((project) => project.package === name);
    const judged = own.filter(isJudged);
    const diagnosis = diagnose(facts, judged);
    // A touched decoy counts even where pkgtest's own trouble cut the project short.
    const untested = [...secretAccess(facts, own), ...networkBlocked(facts, judged), ...remoteRanges(facts, judged)];
    findings.push(...diagnosis.findings, ...untested.filter(({ kind }) => !facts.ignore.includes(kind)));
    for (const [test, excuse] of diagnosis.excuses) excuses.set(test, excuse);
  }

  const kinds = Object.keys(TITLES);
  findings.sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || kinds.indexOf(a.kind) - kinds.indexOf(b.kind),
  );
  const blamed = new Set(findings.flatMap(({ severity, projects }) => (severity === "error" ? projects : [])));
  const projects = results.map((project): ProjectResult => {
    if (!isJudged(project)) return project;
    const tests = project.tests.map((test) => withExcuse(test, excuses.get(test)));
    return { ...project, tests, status: blamed.has(project.id) ? "failed" : "passed" };
  });

  const hasTrouble = projects.some(({ status }) => status === "error");
  const ownError = given?.message === NOTHING_PASSED ? undefined : given;
  const error = ownError ?? (blamed.size > 0 || hasTrouble ? undefined : nothingPassed(draft, projects));
  let exitCode: number = hasTrouble ? EXIT_CODES.trouble : EXIT_CODES.passed;
  if (blamed.size > 0) exitCode = EXIT_CODES.failed;
  if (error) exitCode = EXIT_CODES.trouble;
  return { ...draft, projects, findings, ...(error && { error }), ok: exitCode === EXIT_CODES.passed, exitCode };
}

/** One package as several shards saw it. Each looked up only what its own failures mention. */
export function mergeFacts(facts: PackageFacts[]): PackageFacts {
  const [first] = facts;
  if (!first) throw new RangeError("There are no facts to merge.");
  const all = facts.map(({ evidence }) => evidence);
  const evidence = {
    hasFolder: all.some(({ hasFolder }) => hasFolder),
    leftOut: oncePerFile(all.flatMap(({ leftOut }) => leftOut)),
    firstLines: oncePerFile(all.flatMap(({ firstLines }) => firstLines ?? [])),
  };
  return { ...first, evidence };
}

function oncePerFile<Item extends { file: string }>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [item.file, item])).values()].sort((a, b) => (a.file < b.file ? -1 : 1));
}

function isJudged({ status }: ProjectResult): boolean {
  return status === "passed" || status === "failed";
}

function bareFacts(name: string): PackageFacts {
  const evidence = { hasFolder: false, leftOut: [], firstLines: [] };
  const manifest = { name, version: "" };
  return { ...manifest, integrity: "", manifest, files: [], ignore: [], onBlocked: "warn", evidence };
}

function withExcuse(test: TestResult, excuse: Excuse | undefined): TestResult {
  if (!excuse) return test;
  const reason =
    excuse.as === "silenced" ? "silenced by checks.ignore" : `${TITLES[excuse.kind]} is only a ${excuse.as}`;
  const note = `${test.note ? `${test.note} ` : ""}${EXCUSED}${reason}.`;
  return { ...test, status: "skipped", excusedBy: excuse.kind, excusedAs: excuse.as, note };
}

/** A wider matrix can turn a warning into an error, so an excuse is never taken on trust. */
function withoutExcuse(test: TestResult): TestResult {
  if (!test.excusedBy) return test;
  const { excusedBy: _by, excusedAs: _as, note = "", ...rest } = test;
  const ownNote = note.slice(0, Math.max(0, note.lastIndexOf(EXCUSED) - 1));
  return { ...rest, status: "failed", ...(ownNote && { note: ownNote }) };
}

function nothingPassed({ installOnly, shard }: Omit<Draft, "error">, projects: ProjectResult[]): Trouble | undefined {
  const tests = projects.flatMap((project) => project.tests);
  if (tests.some(({ suite, status }) => status === "passed" && (installOnly || suite !== "install"))) return undefined;
  if (shard && shard.count > 1 && tests.length === 0) return undefined;
  const reason = projects.find((project) => project.reason)?.reason ?? tests.find((test) => test.note)?.note;
  const next = "Widen the filters, or add tests to pkgtest.yaml.";
  return { message: NOTHING_PASSED, hint: reason ? `Skipped: ${reason}\n${next}` : next };
}
