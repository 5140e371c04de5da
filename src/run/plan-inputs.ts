// The files that a plan is made from, beside the config.
import { readFile } from "node:fs/promises";
import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { isRecord } from "../base/records.js";
import { parseJson } from "../config/formats/json.js";
import { readText } from "../config/formats/read-text.js";
import type { Project } from "../model/project.js";
import { checkPlanFile, type PlanFile } from "../plan/plan-file.js";

export function readPlanFile(given: string | undefined, cwd: string): { file: string; saved: PlanFile } | undefined {
  if (!given) return undefined;
  const file = path.resolve(cwd, given);
  const text = readText(file);
  if (text === undefined)
    throw new PkgtestError(`There is no plan at ${file}.`, 'Write one with "pkgtest list --json > plan.json".');
  return { file, saved: checkPlanFile(parseJson(text, file), file) };
}

/** Gives each project the time that it took in a JSON report. */
export async function withDurations(projects: Project[], given: string | undefined, cwd: string): Promise<Project[]> {
  if (!given) return projects;
  const file = path.resolve(cwd, given);
  const report: unknown = await readFile(file, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (!isRecord(report) || !Array.isArray(report.projects)) {
    throw new PkgtestError(
      `--durations: ${file} is not a JSON report.`,
      "Give one that --reporter json or pkgtest merge wrote.",
    );
  }
  // An id names the Node, which is not what makes a project slow.
  const keyOf = (id: unknown): string => String(id).replace(/node[\d.]+/, "");
  const ran = report.projects.filter(isRecord).filter(({ reused, durationMs }) => !reused && Number(durationMs) > 0);
  const durations = new Map(ran.map(({ id, durationMs }) => [keyOf(id), Math.round(Number(durationMs))]));
  return projects.map((project) => ({
    ...project,
    expectedMs: durations.get(keyOf(project.id)) ?? project.expectedMs,
  }));
}
