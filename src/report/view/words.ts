// The wording that all reporters share.
import { distinct } from "../../base/lists.js";
import { DEFAULT_ALIAS, managerTitle } from "../../model/names.js";
import type { ProjectResult, ProjectStatus, Severity, TestResult } from "../../model/report.js";
import { VARIANTS } from "../../model/variants.js";

export type Mark = ProjectStatus | "warning" | "note";

export const SYMBOLS: Record<Mark, string> = {
  passed: "✔",
  failed: "✖",
  skipped: "–",
  error: "!",
  warning: "▲",
  note: "●",
};

export const SEVERITY_MARKS: Record<Severity, Mark> = { error: "failed", warning: "warning", note: "note" };

export type ProjectTraits = Pick<
  ProjectResult,
  | "package"
  | "node"
  | "packageManager"
  | "alias"
  | "layout"
  | "moduleType"
  | "installScripts"
  | "builtIn"
  | "variant"
  | "downstream"
  | "lowestNode"
>;

export interface ProjectNames {
  /** Its row in the grid: "pnpm, esm". */
  row(project: ProjectTraits): string;
  /** "pnpm, esm, Node 22", after the package's name where there are several. */
  full(project: ProjectTraits): string;
  /** "Node 22", or the whole version of the lowest Node, and of two that share a major. */
  node(version: string): string;
}

/** Names that mention only what tells these projects apart. */
export function nameProjects(projects: ProjectTraits[]): ProjectNames {
  const hasManyPackages = distinct(projects.map((project) => project.package)).length > 1;
  // The built-in checks load the package as both module types, whatever their project's own is.
  const runsOf = ({ builtIn, moduleType }: ProjectTraits): string => (builtIn ? "checks" : moduleType);
  const runDifferently = distinct(projects.filter(({ downstream }) => !downstream).map(runsOf)).length > 1;
  const lowest = projects.filter(({ lowestNode }) => lowestNode).map((project) => project.node);
  const majors = distinct(projects.map((project) => project.node).filter((each) => !lowest.includes(each))).map(
    majorOf,
  );
  const isExact = (version: string): boolean =>
    lowest.includes(version) || majors.filter((major) => major === majorOf(version)).length > 1;
  const node = (version: string): string => `Node ${isExact(version) ? version : majorOf(version)}`;
  const row = (project: ProjectTraits): string =>
    project.downstream
      ? joinPresent([project.downstream.kind !== "own-tests" && project.downstream.kind, project.downstream.name], " ")
      : joinPresent([
          managerName(project),
          runDifferently && runsOf(project),
          project.variant ? VARIANTS[project.variant].label : !project.installScripts && "no scripts",
        ]);
  const full = (project: ProjectTraits): string =>
    joinPresent([hasManyPackages && project.package, row(project), node(project.node)]);
  return { row, full, node };
}

export function testName({ suite, name, runWith }: TestResult): string {
  const base = name === suite ? suite : `${suite}: ${name}`;
  return runWith && !name.includes(`(${runWith})`) ? `${base} (${runWith})` : base;
}

/** One line on why a test failed or was skipped. */
export function testNote({ note, timedOut, limit, exitCode, excusedBy }: TestResult): string | undefined {
  if (note) return note;
  if (limit) return `hit the ${limit} limit (sandbox.limits.${limit})`;
  if (timedOut) return "timed out";
  if (excusedBy) return `not counted: ${excusedBy}`;
  return exitCode ? `exit code ${exitCode}` : undefined;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

/** "a, b, and 3 more". */
export function some(items: string[], most: number, separator = ", "): string {
  const shown = items.slice(0, most).join(separator);
  return items.length > most ? `${shown}${separator}and ${items.length - most} more` : shown;
}

/** Shortens text in the middle, since the end of a line matters as much as its start. */
export function clip(text: string, most: number): string {
  if (text.length <= most) return text;
  const half = Math.floor((most - 1) / 2);
  return `${text.slice(0, half)}…${text.slice(text.length - half)}`.replace(/\p{Cs}/gu, "");
}

export function joinPresent(parts: (string | false | undefined)[], separator = ", "): string {
  return parts.filter(Boolean).join(separator);
}

function managerName({ packageManager, layout, alias }: ProjectTraits): string {
  const name = managerTitle(packageManager, layout);
  if (alias === DEFAULT_ALIAS) return name;
  const family = packageManager.replace(/-.*/, "");
  return alias.toLowerCase().startsWith(family) ? alias : `${name} (${alias})`;
}

function majorOf(version: string): string {
  return version.replace(/\..*/, "");
}
