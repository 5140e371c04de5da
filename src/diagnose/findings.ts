// Groups one package's failures by cause.
import { groupBy } from "../base/lists.js";
import type { Finding, FindingKind, Severity } from "../model/finding.js";
import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import { isIgnored } from "../suites/checks/ignore.js";
import { audienceOf } from "./audience.js";
import type { Cause, Failure } from "./cause.js";
import { readCrash } from "./crash.js";
import { causesOf } from "./rules.js";
import { TITLES } from "./titles.js";
import { clip, configLine, listOf } from "./words.js";

export interface Diagnosis {
  findings: Finding[];
  /** The failed tests that do not count against the package. */
  excuses: Map<TestResult, Excuse>;
}

export interface Excuse {
  kind: FindingKind;
  as: NonNullable<TestResult["excusedAs"]>;
}

interface Sighting {
  failure: Failure;
  cause: Cause;
}

export const SEVERITIES: Severity[] = ["error", "warning", "note"];
const MAX_IGNORED_SUBJECTS = 4;

/** `projects` are the package's own that ran to their end. */
export function diagnose(facts: PackageFacts, projects: ProjectResult[]): Diagnosis {
  const excuses = new Map<TestResult, Excuse>();
  const sightings: Sighting[] = [];
  for (const failure of failuresOf(facts, projects)) {
    const subject = failure.test.detail?.subject;
    for (const cause of causesOf(failure)) {
      if (subject !== undefined && isIgnored(facts.ignore, subject))
        excuses.set(failure.test, { kind: cause.kind, as: "silenced" });
      else sightings.push({ failure, cause });
    }
  }

  const findings: Finding[] = [];
  const counted = new Set<TestResult>();
  for (const group of groupBy(sightings, ({ cause }) => cause.key)) {
    const finding = findingOf(group, facts, projects);
    const isSilenced = facts.ignore.includes(finding.kind);
    if (!isSilenced) findings.push(finding);
    const as = isSilenced ? "silenced" : finding.severity;
    for (const { failure } of group) {
      if (as === "error") counted.add(failure.test);
      // A test that several findings explain shows the gravest.
      else if (excuses.get(failure.test)?.as !== "warning") excuses.set(failure.test, { kind: finding.kind, as });
    }
  }
  for (const test of counted) excuses.delete(test);
  return { findings, excuses };
}

function failuresOf(facts: PackageFacts, projects: ProjectResult[]): Failure[] {
  const failed = projects.flatMap((project) =>
    project.tests.flatMap((test, index) => (test.status === "failed" ? [{ project, test, index }] : [])),
  );
  const runs = new Map<string, Failure["runs"]>(failed.map(({ test }) => [identityOf(test), []]));
  for (const project of failed.length > 0 ? projects : []) {
    for (const test of project.tests) runs.get(identityOf(test))?.push({ project, test });
  }
  return failed.map(({ project, test, index }) => ({
    test,
    index,
    project,
    projects,
    facts,
    crash: readCrash(test.output),
    runs: runs.get(identityOf(test)) ?? [],
  }));
}

function identityOf({ suite, name, runWith }: TestResult): string {
  return suite === "install" ? suite : `${suite} ${runWith} ${name}`;
}

function findingOf(group: Sighting[], facts: PackageFacts, projects: ProjectResult[]): Finding {
  const rank = ({ cause }: Sighting) => SEVERITIES.indexOf(cause.severity ?? "error") * 2 + (cause.secondary ? 1 : 0);
  const { cause, failure } = group.reduce((best, next) => (rank(next) < rank(best) ? next : best));
  const broken = projects.filter((project) => group.some((sighting) => sighting.failure.project === project));
  const working = failure.runs
    .filter(({ project, test }) => test.status === "passed" && !broken.includes(project))
    .map(({ project }) => project);
  const items = listOf(group.flatMap((sighting) => sighting.cause.item ?? []));
  const ran = [...new Set([...failure.runs.map(({ project }) => project), ...broken])];
  const works = [audienceOf(working, ran), cause.worksBecause].filter(Boolean).join(", ");
  return {
    kind: cause.kind,
    severity: cause.severity ?? "error",
    title: TITLES[cause.kind],
    package: facts.name,
    message: typeof cause.message === "string" ? cause.message : cause.message(items),
    fix: cause.fix,
    projects: broken.map(({ id }) => id),
    tests: [...new Set(group.map((sighting) => sighting.failure))].map(({ project, index }) => ({
      project: project.id,
      index,
    })),
    breaks: audienceOf(broken, ran),
    ...(working.length > 0 && { works }),
    rerun: failure.test.rerun ?? failure.project.rerun,
    ...ignoreLineOf(group, cause.kind),
    output: failure.test.output.replace(/^.{400,}$/gm, (line) => clip(line, 400)),
  };
}

/** Only the built-in suites' findings show one: a test of the user's own is theirs to change. */
function ignoreLineOf(group: Sighting[], kind: FindingKind): Pick<Finding, "ignore"> {
  const subjects = new Set<string>();
  for (const { failure } of group) {
    if (!failure.test.detail) return {};
    subjects.add(failure.test.detail.subject);
  }
  // Silencing an entry point for what it may do later would stop it from being loaded at all.
  const isNarrow = kind !== "may-fail-later" && subjects.size <= MAX_IGNORED_SUBJECTS && !subjects.has(".");
  return { ignore: configLine(["checks", "ignore"], isNarrow ? [...subjects] : [kind]) };
}
