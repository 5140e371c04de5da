import { notReviewedIn } from "../../diagnose/review.js";
import { labelOf, type Report, type Severity } from "../../model/report.js";
import { clip, count, joinPresent, type Mark } from "./words.js";

/** One reviewed version. */
export interface ReviewRow {
  mark: Mark;
  /** "semver 7.6.0 → 7.7.2" */
  title: string;
  text: string;
}

const WORST_FIRST: Mark[] = ["failed", "error", "warning", "note", "passed"];

/** Empty unless it is the report of a review. */
export function reviewRowsOf(report: Report): ReviewRow[] {
  const missed = notReviewedIn(report);
  const reviewed = (report.review ? report.packages : []).flatMap((facts): ReviewRow[] => {
    const { name, version, comparedWith, comparison } = facts;
    const own = report.findings.filter(
      (each) => each.package === labelOf(facts) && (each.since !== "shipped" || each.kind === "not-checked"),
    );
    const counted = (wanted: Severity): string | false => {
      const { length } = own.filter(({ severity }) => severity === wanted);
      return length > 0 && count(length, wanted);
    };
    const [errors, warnings, notes] = [counted("error"), counted("warning"), counted("note")];
    if (!errors && missed.some((each) => each.name === name && each.version === version)) return [];
    const noticed = comparison?.noticed ?? [];
    const text = joinPresent([
      errors,
      warnings,
      notes,
      ...noticed.slice(0, 3),
      noticed.length > 3 && `and ${noticed.length - 3} more`,
    ]);
    return [
      {
        mark: errors ? "failed" : warnings ? "warning" : text ? "note" : "passed",
        title: `${name} ${comparedWith ? `${comparedWith.version} → ${version}` : `${version} (compared with nothing)`}`,
        text: text || "nothing new was seen",
      },
    ];
  });
  const rows = missed.map(
    ({ name, version, reason }): ReviewRow => ({
      mark: "error",
      title: joinPresent([name, version], " "),
      text: `not reviewed: ${clip(reason.split("\n", 1)[0] ?? "", 240)}`,
    }),
  );
  return [...reviewed, ...rows].sort((a, b) => WORST_FIRST.indexOf(a.mark) - WORST_FIRST.indexOf(b.mark));
}

/** A review of many versions has a row for each, in the place of their grids, comparisons and audits. */
export function isBrief({ review, packages }: Report): boolean {
  return review !== undefined && packages.length !== 1;
}
