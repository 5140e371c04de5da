import { distinct, type Group, groupBy } from "../../base/lists.js";
import { MANAGER_NAMES } from "../../model/names.js";
import { labelOf, type ProjectResult, type Report } from "../../model/report.js";
import { byFindings } from "./order.js";
import { count, type Mark, type ProjectNames } from "./words.js";

/** One package's matrix: a row for each way of installing it, and a column for each Node. */
export interface Grid {
  title: string;
  columns: string[];
  rows: { label: string; cells: (Cell | undefined)[] }[];
}

export interface Outcome {
  mark: Mark;
  /** "12 passed", "2 of 12 failed". */
  text: string;
}

/** Entries that share a Node and a manager share a cell. */
export interface Cell extends Outcome {
  projects: Group<ProjectResult>;
}

export function gridsOf(report: Report, names: ProjectNames): Grid[] {
  const ofPackages = groupBy(report.projects, (project) => project.package);
  return byFindings(ofPackages, ([first]) => first.package, report.findings).map((projects) => {
    const name = projects[0].package;
    const facts = report.packages.find((each) => labelOf(each) === name);
    const nodes = distinct(projects.map(({ node }) => node)).sort(byVersion);
    const rows = groupBy(projects.toSorted(byManager), names.row).map((row) => ({
      label: names.row(row[0]),
      cells: nodes.map((node) => {
        const inCell = groupBy(row, (project) => project.node).find(([first]) => first.node === node);
        return inCell && { ...outcomeOf(inCell), projects: inCell };
      }),
    }));
    return { title: facts?.version ? `${facts.name}@${facts.version}` : name, columns: nodes.map(names.node), rows };
  });
}

export function outcomeOf(projects: ProjectResult[]): Outcome {
  const has = (status: ProjectResult["status"]): boolean => projects.some((project) => project.status === status);
  const tests = projects.flatMap((project) => project.tests);
  const failed = tests.filter(({ status }) => status === "failed");
  const passed = tests.filter(({ status }) => status === "passed").length;
  if (has("failed")) {
    if (failed.length === 0) return { mark: "failed", text: "failed" };
    if (failed.every(({ suite }) => suite === "install")) return { mark: "failed", text: "install" };
    return { mark: "failed", text: `${failed.length} failed` };
  }
  if (has("error")) return { mark: "error", text: "error" };
  const excused = tests.filter(({ excusedAs }) => excusedAs === "warning").length;
  if (excused > 0) return { mark: "warning", text: count(excused, "warning") };
  const how = projects.every(({ reused }) => reused) ? "reused" : "passed";
  return has("passed") ? { mark: "passed", text: `${passed} ${how}` } : { mark: "skipped", text: "skipped" };
}

function byManager(a: ProjectResult, b: ProjectResult): number {
  const rank = (project: ProjectResult): number => MANAGER_NAMES.indexOf(project.packageManager);
  const kindOf = ({ downstream }: ProjectResult): string => downstream?.kind ?? "";
  return kindOf(a).localeCompare(kindOf(b)) || (a.variant ?? "").localeCompare(b.variant ?? "") || rank(a) - rank(b);
}

function byVersion(a: string, b: string): number {
  const padded = (version: string): string => version.replace(/\d+/g, (digits) => digits.padStart(6, "0"));
  return padded(a) < padded(b) ? -1 : 1;
}
