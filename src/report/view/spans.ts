import type { ProjectResult, Span } from "../../model/report.js";

export interface Step extends Span {
  kind: "setup" | "install" | "test";
  failed: boolean;
}

/** A project's life in order. Tests of one suite that follow or overlap each other are one step. */
export function spansOf({ timings, tests }: ProjectResult): Step[] {
  const steps: Step[] = [];
  for (const { suite, runWith, startMs, durationMs, status } of tests.toSorted((a, b) => a.startMs - b.startMs)) {
    if (status === "skipped" && durationMs === 0) continue;
    const name = runWith ? `${suite} (${runWith})` : suite;
    const failed = status === "failed";
    const last = steps.at(-1);
    if (last?.name === name) {
      last.durationMs = Math.max(last.durationMs, startMs + durationMs - last.startMs);
      last.failed ||= failed;
    } else {
      steps.push({ name, startMs, durationMs, failed, kind: suite === "install" ? "install" : "test" });
    }
  }
  const setup = timings.map((span): Step => ({ ...span, kind: "setup", failed: false }));
  return [...setup, ...steps].sort((a, b) => a.startMs - b.startMs);
}
