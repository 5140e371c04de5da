import { groupBy } from "../../base/lists.js";
import type { ProjectResult, Report, Trouble } from "../../model/report.js";

/** The projects that were skipped, by reason. */
export function skipsOf({ projects }: Report): { reason: string; projects: ProjectResult[] }[] {
  const skipped = projects.filter(({ status }) => status === "skipped");
  return groupBy(skipped, ({ reason }) => reason).map((group) => ({
    reason: group[0].reason ?? "no reason was recorded",
    projects: group,
  }));
}

/** pkgtest's own trouble, each cause once, with the projects that it stopped. The whole run's comes last. */
export function troublesOf({ projects, error }: Report): { trouble: Trouble; projects: ProjectResult[] }[] {
  const stopped = projects.filter((project) => project.status === "error" || project.error);
  const all = [
    ...stopped.map((project) => ({ trouble: project.error ?? UNKNOWN, projects: [project] })),
    ...(error ? [{ trouble: error, projects: [] }] : []),
  ];
  return groupBy(all, ({ trouble }) => trouble.message).map((group) => ({
    trouble: group[0].trouble,
    projects: group.flatMap((each) => each.projects),
  }));
}

const UNKNOWN: Trouble = { message: "The project did not finish", hint: "Run it again with --debug." };
