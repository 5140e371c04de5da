// Turns one package's failures, and what the checks see in its results, into findings.

import { distinct, type Group, groupBy } from "../base/lists.js";
import { audienceOf } from "../causes/audience.js";
import { type Cause, type Failure, identityOf, isConfirmed, NEWER_NODE, workedBefore } from "../causes/cause.js";
import { CHECKS, TITLES } from "../checks/index.js";
import { lineThatIgnores } from "../model/ignore.js";
import {
  type Finding,
  isConsumer,
  labelOf,
  type PackageFacts,
  type ProjectResult,
  type Severity,
  type TestResult,
} from "../model/report.js";
import { clip, configLine, listOf } from "../model/words.js";
import { dependentCause } from "./dependents.js";
import { causesOf } from "./explain.js";
import { fingerprintOf } from "./fingerprint.js";
import { notDone } from "./not-done.js";
import { ownTestCause } from "./own-tests.js";
import { SEVERITIES, type Standing, severityOf } from "./policy.js";
import { fixInReview } from "./review.js";
import { ageAmong } from "./since.js";

/** One cause, seen in one failed test or in a review of the projects. */
export interface Sighting {
  cause: Cause;
  severity: Severity;
  projects: ProjectResult[];
  failure?: Failure;
  /** It is an error in a patch, and not in a major. */
  needsMajor: boolean;
}

export type Outcome = Pick<Finding, "kind" | "severity" | "since"> & { isSilenced?: boolean };

export interface Diagnosis {
  findings: Finding[];
  /** What each failed test comes to: the gravest of the findings that explain it. */
  outcomes: Map<TestResult, Outcome>;
  /** The lines of `checks.ignore` that matched something. */
  matched: Set<string>;
  /** How many findings they silenced. */
  accepted: number;
  /** A finding that is not silenced needs a major. */
  needsMajor: boolean;
}

const MOST_FINGERPRINTS_SHOWN = 3;

/** `projects` are the package's own. */
export function sightingsOf(facts: PackageFacts, all: ProjectResult[]): Sighting[] {
  const projects = all.filter(isConsumer);
  const failed = all.flatMap((project) =>
    project.tests.flatMap((test) => (test.status === "failed" ? [{ project, test }] : [])),
  );
  const runs = new Map<string, Failure["runs"]>(failed.map(({ test }) => [identityOf(test), []]));
  for (const project of failed.length > 0 ? projects : []) {
    // What only the lowest Node shows says nothing of the same test's failures elsewhere.
    for (const test of project.tests)
      if (!isConfirmed(test, NEWER_NODE)) runs.get(identityOf(test))?.push({ project, test });
  }
  const weigh = (cause: Cause, test?: Standing["test"]): Pick<Sighting, "severity" | "needsMajor"> => {
    const under = (bump: Standing["bump"]): Severity => severityOf(cause, { bump, test });
    return {
      severity: under(facts.comparison?.bump),
      needsMajor: under("patch") === "error" && under("major") !== "error",
    };
  };
  const ofTests = failed.flatMap(({ project, test }) => {
    const failure = { test, project, projects, facts, runs: runs.get(identityOf(test)) ?? [] };
    const standing = { role: test.subject?.role, isOwn: !project.builtIn, workedBefore: workedBefore(failure) };
    const isOurs = isConsumer(project);
    const ofOthers = project.downstream?.kind === "dependent" ? dependentCause : ownTestCause;
    return (isOurs ? causesOf(failure) : [ofOthers(failure)]).map((cause) => ({
      cause,
      ...weigh(cause, isOurs ? standing : undefined),
      projects: [project],
      failure,
    }));
  });
  const reviewed =
    projects.length > 0
      ? CHECKS.filter(({ isInReviews }) => isInReviews || !facts.review).flatMap(
          (check) => check.review?.(facts, projects) ?? [],
        )
      : [];
  reviewed.push(...notDone(facts, projects));
  return [...ofTests, ...reviewed.map((cause) => ({ cause, ...weigh(cause), projects: cause.projects }))];
}

export function diagnose(facts: PackageFacts, projects: ProjectResult[]): Diagnosis {
  const diagnosis: Diagnosis = {
    findings: [],
    outcomes: new Map(),
    matched: new Set(),
    accepted: 0,
    needsMajor: false,
  };
  const { ignore } = facts;
  const settle = ({ failure }: Sighting, outcome: Outcome): void => {
    const grade = ({ isSilenced, severity, since }: Outcome): number =>
      isSilenced ? 9 : SEVERITIES.indexOf(severity) + (since === "shipped" ? 3 : 0);
    const before = failure && diagnosis.outcomes.get(failure.test);
    if (failure && (!before || grade(outcome) < grade(before))) diagnosis.outcomes.set(failure.test, outcome);
  };
  /** Silences the sightings if one of the lines is in `checks.ignore`. */
  const isSilenced = (sightings: Sighting[], lines: (string | undefined)[]): boolean => {
    const found = ignore.filter((line) => lines.includes(line));
    for (const line of found) diagnosis.matched.add(line);
    for (const each of found.length > 0 ? sightings : [])
      settle(each, { kind: each.cause.kind, severity: each.severity, isSilenced: true });
    return found.length > 0;
  };
  const lineForSubject = ({ failure }: Sighting): string | undefined =>
    failure?.project.builtIn && failure.test.subject ? lineThatIgnores(ignore, failure.test.subject.id) : undefined;
  const isAccepted = (sightings: Group<Sighting>): boolean =>
    ignore.length > 0 && isSilenced(sightings, [fingerprintOf(facts.name, gravestOf(sightings))]);

  const all = sightingsOf(facts, projects);
  // In a review, how a package is built is its author's affair, until something that worked stops working.
  const isAuthors = (each: Sighting): boolean => {
    const { failure, cause } = each;
    if (!facts.review || !failure || workedBefore(failure)) return false;
    settle(each, { kind: cause.kind, severity: "note" });
    return true;
  };
  const sightings = all.filter((each) => !isAuthors(each) && !isSilenced([each], [lineForSubject(each)]));
  const { sinceOf, isShipped } = ageAmong(sightings, all, facts);
  // New faults are kept apart from shipped ones, so that they are not buried in their list.
  for (const whole of groupBy(sightings, (each) => `${each.cause.group ?? each.cause.fault} ${sinceOf(each)}`)) {
    // One fault of several can be accepted by the fingerprint that it would have alone.
    const faults = isAccepted(whole) ? [] : groupBy(whole, ({ cause }) => cause.fault);
    const [first, ...rest] = faults.flatMap((each) => (isAccepted(each) ? [] : each));
    const group: Group<Sighting> | undefined = first && [first, ...rest];
    const finding = group && { ...findingOf(group, facts, projects, isShipped), since: sinceOf(group[0]) };
    if (!group || !finding || isAccepted(group) || isSilenced(group, [finding.kind])) {
      diagnosis.accepted += 1;
      continue;
    }
    diagnosis.findings.push(finding);
    diagnosis.needsMajor ||= group.some(({ needsMajor }) => needsMajor);
    for (const each of group) settle(each, finding);
  }
  return diagnosis;
}

function gravestOf(sightings: Sighting[]): Cause[] {
  const gravest = SEVERITIES.find((severity) => sightings.some((each) => each.severity === severity));
  return sightings.filter(({ severity }) => severity === gravest).map(({ cause }) => cause);
}

function findingOf(
  group: Group<Sighting>,
  facts: PackageFacts,
  projects: ProjectResult[],
  isShipped: (sighting: Sighting) => boolean,
): Finding {
  // Where a fault has spread, the message tells of what is new.
  const rank = (each: Sighting): number =>
    SEVERITIES.indexOf(each.severity) * 4 + (each.cause.secondary ? 2 : 0) + Number(isShipped(each));
  const { cause, severity, failure } = group.reduce((best, next) => (rank(next) < rank(best) ? next : best));
  const showing = new Set(group.flatMap((sighting) => sighting.projects));
  const broken = projects.filter((project) => showing.has(project));
  const runs = failure?.runs ?? [];
  const working = runs
    .filter(({ project, test }) => test.status === "passed" && !showing.has(project))
    .map(({ project }) => project);
  const ran = failure ? distinct([...runs.map(({ project }) => project), ...broken]) : projects;
  const items = listOf(group.flatMap((sighting) => sighting.cause.item ?? []));
  const fingerprint = fingerprintOf(facts.name, gravestOf(group));
  // A fault's own fingerprint still matches where a filtered run shows only some of the finding's faults.
  const each = distinct(
    groupBy(group, (sighting) => sighting.cause.fault).map((one) => fingerprintOf(facts.name, gravestOf(one))),
  );
  const lines = each.length > MOST_FINGERPRINTS_SHOWN ? [fingerprint] : each;
  const isOwnTest = group.some(
    (sighting) => sighting.failure && !sighting.failure.project.builtIn && isConsumer(sighting.failure.project),
  );
  return {
    kind: cause.kind,
    severity,
    title: TITLES[cause.kind] ?? cause.kind,
    fingerprint,
    package: labelOf(facts),
    message: typeof cause.message === "string" ? cause.message : cause.message(items),
    example: cause.example,
    fix: facts.review ? fixInReview(cause, facts) : cause.fix,
    projects: broken.map(({ id }) => id),
    tests: distinct(group.flatMap((sighting) => sighting.failure ?? [])).map(({ project, test }) => ({
      project: project.id,
      index: project.tests.indexOf(test),
    })),
    ...(cause.audience
      ? {
          breaks: listOf(group.flatMap((sighting) => sighting.cause.audience?.breaks ?? [])),
          works: cause.audience.works || undefined,
        }
      : {
          breaks: audienceOf(broken, ran) || undefined,
          works:
            working.length > 0 ? [audienceOf(working, ran), cause.worksBecause].filter(Boolean).join(", ") : undefined,
        }),
    rerun: failure?.test.rerun ?? broken[0]?.rerun,
    // A test of the user's own is theirs to change.
    ignore: isOwnTest ? undefined : configLine(["checks", "ignore"], lines),
    accept: isOwnTest ? undefined : `pkgtest accept ${lines.join(" ")}`,
    output: failure?.test.output.replace(/^.{400,}$/gm, (line) => clip(line, 400)),
  };
}
