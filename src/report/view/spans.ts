import { groupBy } from "../../base/lists.js";
import type { ProjectResult, Span } from "../../model/report.js";

export interface Step extends Span {
  kind: "setup" | "install" | "test";
  failed: boolean;
}

/** A project's life in order. Tests of one suite that follow or overlap each other are one step. */
export function spansOf(project: ProjectResult): Step[] {
  const steps: Step[] = [];
  for (const step of processesOf(project)) {
    const last = steps.at(-1);
    if (last?.name === step.name) {
      last.durationMs = Math.max(last.durationMs, step.startMs + step.durationMs - last.startMs);
      last.failed ||= step.failed;
    } else {
      steps.push(step);
    }
  }
  const setup = project.timings.map((span): Step => ({ ...span, kind: "setup", failed: false }));
  return [...setup, ...steps].sort((a, b) => a.startMs - b.startMs);
}

/** Tests that share a process have its start, and ran in turn. One result can stand for many, so the sum has a limit. */
function processesOf(project: ProjectResult): Step[] {
  const ran = project.tests
    .filter(({ status, durationMs }) => status !== "skipped" || durationMs > 0)
    .map((test) => ({ ...test, name: test.runWith ? `${test.suite} (${test.runWith})` : test.suite }))
    .sort((a, b) => a.startMs - b.startMs);
  const groups = groupBy(ran, ({ name, startMs }) => `${startMs} ${name}`);
  return groups.map((same, index) => {
    const [{ name, suite, startMs }] = same;
    const endMs = groups[index + 1]?.[0].startMs ?? project.startMs + project.durationMs;
    const total = same.reduce((sum, { durationMs }) => sum + durationMs, 0);
    const durationMs = same.reduce((most, test) => Math.max(most, test.durationMs), Math.min(total, endMs - startMs));
    const failed = same.some(({ status }) => status === "failed");
    return { name, startMs, durationMs, failed, kind: suite === "install" ? "install" : "test" };
  });
}
