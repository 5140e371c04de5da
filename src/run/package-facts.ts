// Gathers what diagnosis needs to know of each package, and hides secrets in what it concludes.
import { clean } from "../base/bounded-output.js";
import { Masker } from "../base/mask.js";
import { memoize } from "../base/memoize.js";
import { CHECKS } from "../checks/index.js";
import { missingFilesOf } from "../diagnose/conclude.js";
import type { PackageFacts, ProjectResult, Report } from "../model/report.js";
import type { ReadablePackage } from "../model/suite.js";
import { leftOutFiles } from "../prepare/left-out.js";
import { readable } from "../prepare/readable.js";
import type { Run } from "./open-run.js";
import type { Subject } from "./subjects.js";

/** Under these keys stand names of our own, which later diagnoses of a saved report go by. */
const TAGS = new Set([
  "type",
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
]);

const inspect = memoize(
  ({ integrity, folder }: ReadablePackage) => `${integrity} ${folder}`,
  async (packed) =>
    Object.fromEntries(await Promise.all(CHECKS.map(async (check) => [check.name, await check.inspect?.(packed)]))),
);

/** Nothing for a package that could not be packed. The text in it is not yet masked. */
export async function factsOf(
  subject: Subject,
  results: ProjectResult[],
  { packingOf }: Pick<Run, "packingOf">,
): Promise<PackageFacts | undefined> {
  const packed = await (await packingOf(subject)).packed.catch(() => undefined);
  if (!packed) return undefined;
  const { manifest, integrity, files, folder } = packed;
  const { ignore, sandbox } = subject.config;
  const facts: PackageFacts = {
    name: manifest.name,
    version: manifest.version,
    integrity,
    manifest,
    files,
    ignore,
    onBlocked: sandbox.network.onBlocked,
    inspections: await inspect(readable(packed)),
    evidence: { hasFolder: folder !== undefined, leftOut: [], firstLines: [] },
  };
  const own = results.filter((result) => result.package === manifest.name);
  if (folder) facts.evidence.leftOut = await leftOutFiles(missingFilesOf(facts, own), folder, packed);
  return facts;
}

/** Diagnosis reads names as they really are, so they are masked only now. A step's output was masked as it ended. */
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
    packages: report.packages.map((facts) => {
      const { version, files, inspections, evidence } = facts;
      return {
        ...facts,
        ...hide({ version, files, inspections, evidence }),
        manifest: hide(facts.manifest, new Set()),
      };
    }),
    projects: report.projects.map((project) => ({
      ...project,
      tests: project.tests.map((test) => {
        const { subject, observation, error, detail, runningScripts } = test;
        return {
          ...test,
          ...hide({ subject, observation, error, runningScripts }),
          detail: hide(detail, new Set(["way", "reach", ...TAGS])),
        };
      }),
    })),
    findings: report.findings.map((finding) => {
      const { message, fix, works } = finding;
      return { ...finding, ...hide({ message, fix, works }) };
    }),
  };
}
