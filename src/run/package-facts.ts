// Gathers what diagnosis needs to know of each package, and hides secrets in what it concludes.
import { clean } from "../base/bounded-output.js";
import { Masker } from "../base/mask.js";
import { memoize } from "../base/memoize.js";
import { CHECKS } from "../checks/index.js";
import { missingFilesOf } from "../diagnose/conclude.js";
import type { PackedPackage } from "../model/package.js";
import type { PackageFacts, ProjectResult, Report } from "../model/report.js";
import { leftOutFiles } from "../prepare/left-out.js";
import { readable } from "../prepare/readable.js";
import type { Subject } from "./subjects.js";

/** Under these keys stand names of our own, which later diagnoses of a saved report go by. */
const TAGS = new Set([
  "type",
  "bump",
  "projects",
  "faults",
  "shipped",
  "role",
  "method",
  "format",
  "mode",
  "with",
  "by",
  "kind",
  "uses",
  "feature",
  "through",
  "endedIn",
  "notStarted",
  "claim",
  "how",
  "weight",
  "ended",
  "blame",
  "allowedBy",
  "failsWith",
  "phase",
]);

interface Inspected extends Pick<PackageFacts, "inspections" | "cutShort"> {
  secrets: string[];
}

export type InspectionScope = "all" | "own-tests" | "review";

/** What the checks read in a tarball, and the secrets that they found there. */
export const inspect = memoize(
  ({ integrity, path }: PackedPackage, scope: InspectionScope) => `${integrity} ${path} ${scope}`,
  async (packed, scope): Promise<Inspected> => {
    const secrets: string[] = [];
    const cutShort: string[] = [];
    const inspections: Inspected["inspections"] = {};
    const notes = { hide: (secret: string) => secrets.push(secret), cutShort: (what: string) => cutShort.push(what) };
    // One at a time, since each may hold much of the tarball in memory.
    for (const check of CHECKS.filter(
      (each) => scope === "all" || each.explainsOwnTests || (scope === "review" && each.isInReviews),
    )) {
      inspections[check.name] = await check.inspect?.(readable(packed), notes);
    }
    return { inspections, secrets, cutShort: cutShort.length > 0 ? cutShort : undefined };
  },
);

/** Without what is looked up on the author's disk. The text in it is not yet masked. */
export function bareFactsOf(
  { manifest, integrity, files, folder }: PackedPackage,
  { config, label, reviewed }: Subject,
  { inspections, cutShort }: Inspected,
): PackageFacts {
  return {
    name: manifest.name,
    label,
    review: reviewed && { otherSystem: reviewed.otherSystem },
    version: manifest.version,
    integrity,
    manifest,
    files,
    ignore: config.ignore,
    onBlocked: config.sandbox.network.onBlocked,
    inspections,
    cutShort,
    evidence: { hasFolder: folder !== undefined, leftOut: [], firstLines: [] },
  };
}

/** `results` are the package's own. */
export async function factsOf(
  packed: PackedPackage,
  subject: Subject,
  inspected: Inspected,
  results: ProjectResult[],
): Promise<PackageFacts> {
  const facts = bareFactsOf(packed, subject, inspected);
  if (packed.folder) facts.evidence.leftOut = await leftOutFiles(missingFilesOf(facts, results), packed.folder, packed);
  return facts;
}

/** Diagnosis reads names as they really are, so they are masked only now. What only the comparison needs is dropped. */
export function masked(report: Report, secrets: string[]): Report {
  const masker = new Masker(secrets);
  const hide = <Value>(value: Value, kept: ReadonlySet<string> = TAGS): Value => {
    if (typeof value === "string") return clean(value, masker) as Value;
    if (Array.isArray(value)) return value.map((item) => hide(item, kept)) as Value;
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, kept.has(key) ? item : hide(item, kept)]),
    ) as Value;
  };
  return {
    ...report,
    review: hide(report.review),
    packages: report.packages.map((facts) => {
      const { version, files, inspections, evidence, comparison, notCompared, cutShort } = facts;
      return {
        ...facts,
        ...hide({ version, files, inspections, evidence, comparison, notCompared, cutShort }),
        manifest: hide(facts.manifest, new Set()),
      };
    }),
    projects: report.projects.map((project) => ({
      ...project,
      cutShort: hide(project.cutShort),
      behaviour: hide(project.behaviour),
      tests: project.tests.map((test) => {
        const { output, subject, observation, error, detail, runningScripts } = test;
        return {
          ...test,
          ...hide({ output, subject, observation, error, runningScripts }),
          consumer: test.consumer && { ...hide(test.consumer), name: test.consumer.name },
          offers: undefined,
          uses: undefined,
          promised: undefined,
          detail: hide(detail, new Set(["way", "reach", ...TAGS])),
        };
      }),
    })),
    findings: report.findings.map((finding) => {
      const { message, example, fix, works, output } = finding;
      return { ...finding, ...hide({ message, example, fix, works, output }) };
    }),
  };
}
