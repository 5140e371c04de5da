import fs from "node:fs/promises";
import path from "node:path";
import { codeOf, messageOf, PkgtestError } from "../base/errors.js";
import { MB } from "../base/units.js";
import { CHECKS, checkOf } from "../checks/index.js";
import { decodeText } from "../config/formats/read-text.js";
import { REPORT_VERSION, type Report } from "../model/report.js";
import { checkReport } from "../model/report-schema.js";
import { withCodes } from "./add-codes.js";
import { upgradeReport } from "./upgrade-report.js";

export interface SavedReport {
  /** As the user named it. */
  file: string;
  report: Report;
}

/** Node can hold no longer string. */
const MAX_BYTES = 500 * MB;
const HOW_TO_SAVE = "Give the JSON report of each shard, as written by: pkgtest --shard 1/3 --output-file shard-1.json";

export async function readReport(file: string, cwd: string): Promise<SavedReport> {
  const data = parseJson(decodeText(await readBytes(file, cwd), file, MAX_BYTES), file);
  const isReport = typeof data === "object" && data !== null && "version" in data && "exitCode" in data;
  if (isReport && typeof data.version === "number" && data.version > REPORT_VERSION) {
    throw new PkgtestError(
      `${file} is a report of version ${data.version}, and this pkgtest reads up to version ${REPORT_VERSION}`,
      "Merge with the release of pkgtest that ran the shards, or a later one.",
    );
  }
  if (!isReport || data.version !== REPORT_VERSION)
    throw new PkgtestError(`${file} is not a pkgtest report`, HOW_TO_SAVE);
  const report = checkReport(data);
  const damage = typeof report === "string" ? report : damageInChecks(report);
  if (typeof report === "string" || damage) throw new PkgtestError(`${file} is damaged at ${damage}`, HOW_TO_SAVE);
  return { file, report: withCodes(upgradeReport(report)) };
}

/** Each check has its own shapes for what it adds to a report. */
function damageInChecks({ packages, projects }: Report): string | undefined {
  const parts = [
    ...packages.flatMap(({ inspections }, index) =>
      CHECKS.map(
        ({ name, shapes }) =>
          [`packages.${index}.inspections.${name}`, shapes?.inspection, inspections?.[name]] as const,
      ),
    ),
    ...packages.flatMap(({ comparison }, index) =>
      CHECKS.map(
        ({ name, shapes }) =>
          [`packages.${index}.comparison.changes.${name}`, shapes?.change?.array(), comparison?.changes[name]] as const,
      ),
    ),
    ...projects.flatMap(({ tests }, index) =>
      tests.map(
        (test, place) =>
          [
            `projects.${index}.tests.${place}.observation`,
            checkOf(test)?.shapes?.observation,
            test.observation,
          ] as const,
      ),
    ),
  ];
  for (const [path, shape, value] of parts) {
    const issue = shape?.optional().safeParse(value).error?.issues[0];
    if (issue) return `${[path, ...issue.path].join(".")}: ${issue.message}`;
  }
  return undefined;
}

async function readBytes(file: string, cwd: string): Promise<Buffer> {
  try {
    const stats = await fs.stat(path.resolve(cwd, file));
    if (!stats.isFile() && !stats.isFIFO()) throw new Error(`it is a ${stats.isDirectory() ? "folder" : "device"}`);
    if (stats.size > MAX_BYTES) throw new Error(`it is over the limit of ${MAX_BYTES / MB} MB`);
    return await fs.readFile(path.resolve(cwd, file));
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new PkgtestError(`Cannot read ${file}: ${cause}`, HOW_TO_SAVE, { cause: error });
  }
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new PkgtestError(`${file} is ${text.trim() ? `not JSON: ${messageOf(error)}` : "empty"}`, HOW_TO_SAVE);
  }
}
