import type { Finding, PackageFacts, Report } from "../../model/report.js";
import { byFindings } from "./order.js";
import { count, joinPresent, some } from "./words.js";

export interface ComparisonView {
  /** "sample 1.1.0 against 1.0.0, as a minor release" */
  title: string;
  rows: [label: string, text: string][];
}

const BUMPS = {
  patch: "as a patch",
  minor: "as a minor release",
  major: "as a release that may break consumers",
  unknown: "with the bump not yet known",
};

/** How each package differs from its last release. `mostFiles` of each list are named. */
export function comparisonsOf({ packages, findings }: Report, mostFiles: number): ComparisonView[] {
  return byFindings(packages, ({ name }) => name, findings).flatMap(
    ({ name, version, comparedWith, comparison }: PackageFacts) => {
      if (!comparedWith || !comparison) return [];
      const own = findings.filter((finding) => finding.package === name && finding.severity !== "note");
      const [fresh, shipped] = ["new", "shipped"].map(
        (since) => own.filter((finding) => finding.since === since).length,
      );
      const files = ({ count: number, files: listed }: typeof comparison.added): string =>
        number === 0
          ? ""
          : `${count(number, "file")}: ${some(listed.slice(0, mostFiles), mostFiles)}${number > Math.min(mostFiles, listed.length) ? ", …" : ""}`;
      const rows: ComparisonView["rows"] = [
        ["findings", joinPresent([`${fresh} new`, shipped !== 0 && `${shipped} already in ${comparedWith.version}`])],
        ["added", files(comparison.added)],
        ["removed", files(comparison.removed)],
      ];
      const title = `${name} ${version} against ${comparedWith.version}, ${BUMPS[comparison.bump]}`;
      return [{ title, rows: rows.filter(([, text]) => text) }];
    },
  );
}

/** A finding's title, with whether the last release had it. */
export function titleOf({ title, since }: Finding): string {
  return since ? `${title} (${since === "new" ? "new" : "already shipped"})` : title;
}
