import { sanitiseLine } from "../../base/sanitise.js";
import type { Seen } from "../../model/link.js";
import type { Action } from "../../model/report.js";

/** A target is empty where only the kernel's counters show that there was one. */
export function actionsIn(
  { left, started, triedAddress }: Seen,
  phase: Action["phase"],
  clean: (text: string) => string,
): Action[] {
  const of = (type: Action["type"], targets: string[]): Action[] =>
    targets.map((target) => ({ type, target: sanitiseLine(clean(target)), phase }));
  return [...of("process", left), ...of("program", started), ...of("host", triedAddress ? [""] : [])];
}
