// A comparison that could not be made, and checks that a limit cut short.
import { distinct } from "../base/lists.js";
import type { ReviewedCause } from "../causes/cause.js";
import type { PackageFacts, ProjectResult } from "../model/report.js";

export function notDone({ notCompared, cutShort = [] }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const causes = distinct([...cutShort, ...projects.flatMap((project) => project.cutShort ?? [])]).map(
    (message): ReviewedCause => ({
      kind: "not-checked",
      fault: `cut short ${message}`,
      level: "warning",
      message: message.replace(/\.$/, "").replace(/^./, (first) => first.toLowerCase()),
      fix: "cover the rest with a test of your own, or leave out of the package what it does not need; then silence this",
      projects: [],
    }),
  );
  if (!notCompared) return causes;
  const comparison: ReviewedCause = {
    kind: "not-compared",
    fault: "not compared",
    circumstance: "not-compared",
    message: `the package was not compared with its last release: ${notCompared}`,
    fix: 'name another release with --compare, or turn the comparison off with "compare: none" in pkgtest.yaml',
    projects: [],
  };
  return [...causes, comparison];
}
