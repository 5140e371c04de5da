import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { sanitiseLine } from "../base/sanitise.js";
import { isRepository } from "../model/git-url.js";
import type { Project } from "../model/project.js";
import { VARIANTS } from "../model/variants.js";
import { suitesOf } from "../plan/filter.js";
import { toPlanFile } from "../plan/plan-file.js";
import { renderJson } from "../report/json.js";
import { count, joinPresent } from "../report/view/words.js";
import { checkOptions } from "../run/check-options.js";
import { findSubjects } from "../run/find-subjects.js";
import type { RunOptions } from "../run/options.js";
import { preparePlan } from "../run/prepare-plan.js";
import type { CliContext } from "./context.js";
import { table } from "./table.js";
import { tellNotices } from "./tell.js";

export async function listPlan(
  options: RunOptions,
  { json, outputFile }: { json?: boolean; outputFile?: string },
  { environment, signal, print }: CliContext,
): Promise<void> {
  const invocation = { options: checkOptions(options, environment), environment, emit: tellNotices, signal };
  const found = await findSubjects(invocation, false);
  try {
    const plan = await preparePlan(invocation, found);
    if (json || outputFile) {
      await (await import("../run/resolve-tools.js")).resolveTools(plan);
      const { plannedComparison } = await import("../run/flows/named-release.js");
      const compare = await plannedComparison(found.subjects, await found.registry(), invocation);
      const text = renderJson(
        toPlanFile(plan.projects, {
          filters: plan.filters,
          unfiltered: plan.isUnfiltered,
          compare,
          dependents: options.dependents,
          ownTests: options.ownTests,
          // In one order, whichever answer came first.
          tools: Object.fromEntries(Object.entries(plan.versions.answers).sort(([a], [b]) => (a < b ? -1 : 1))),
        }),
      ).trimEnd();
      if (!outputFile) return print(text);
      await writeFileAtomic(path.resolve(environment.cwd, outputFile), `${text}\n`);
    }
    for (const line of tableOf(plan.projects)) print(line);
  } finally {
    await found.close();
  }
}

function tableOf(projects: Project[]): string[] {
  const header = ["project", "Node", "manager", "suites"];
  const rows = [header, ...projects.map((project) => cellsOf(project).map(sanitiseLine))];
  const skipped = projects.filter((project) => project.skipped).length;
  return [
    ...table(rows, header.length),
    "",
    joinPresent([count(projects.length, "project"), skipped > 0 && `${skipped} skipped`]),
  ];
}

function cellsOf({ id, node, manager, managerVersion, entry, skipped, variant }: Project): string[] {
  const suites = joinPresent([suitesOf(entry).join(", "), variant && VARIANTS[variant].onlyIf], "; ");
  return [
    id,
    node,
    isRepository(entry.downstream) ? "its own" : `${manager.name} ${managerVersion}`,
    skipped ? `skipped: ${skipped}` : suites,
  ];
}
