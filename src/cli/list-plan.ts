import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { sanitiseLine } from "../base/sanitise.js";
import type { RunEvent } from "../model/events.js";
import type { Project } from "../model/project.js";
import { suitesOf } from "../plan/filter.js";
import { toPlanFile } from "../plan/plan-file.js";
import { checkOptions } from "../run/check-options.js";
import type { RunOptions } from "../run/options.js";
import { preparePlan } from "../run/prepare-plan.js";
import { findSubjects } from "../run/subjects.js";
import type { CliContext } from "./context.js";

export async function listPlan(
  options: RunOptions,
  { json, outputFile }: { json?: boolean; outputFile?: string },
  { environment, signal, print }: CliContext,
): Promise<void> {
  const emit = (event: RunEvent): void =>
    void (event.type === "notice" && process.stderr.write(`${sanitiseLine(event.message)}\n`));
  const invocation = { options: checkOptions(options, environment), environment, emit, signal };
  const found = await findSubjects(invocation, false);
  try {
    const plan = await preparePlan(invocation, found);
    if (json || outputFile) {
      await (await import("../run/resolve-tools.js")).resolveTools(plan);
      const text = JSON.stringify(toPlanFile(plan.projects, plan.filters, plan.versions.answers), null, 2);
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
  const widths = header.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const skipped = projects.filter((project) => project.skipped).length;
  return [
    ...rows.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    ),
    "",
    `${projects.length} project${projects.length === 1 ? "" : "s"}${skipped > 0 ? `, ${skipped} skipped` : ""}`,
  ];
}

function cellsOf({ id, node, manager, managerVersion, entry, skipped, onlyIfInstallScripts }: Project): string[] {
  const suites = onlyIfInstallScripts ? "if the tree has any" : suitesOf(entry).join(", ");
  return [id, node, `${manager.name} ${managerVersion}`, skipped ? `skipped: ${skipped}` : suites];
}
