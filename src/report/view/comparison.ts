import { type Finding, labelOf, type PackageFacts, type Report } from "../../model/report.js";
import { byFindings } from "./order.js";
import { count, joinPresent, some } from "./words.js";

export interface ComparisonView {
  /** "your sample 1.1.0 with the release 1.0.0, as a minor release" */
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
  return byFindings(packages, labelOf, findings).flatMap(
    ({ name, label = name, review, version, comparedWith, comparison }: PackageFacts) => {
      if (!comparedWith || !comparison) return [];
      const own = findings.filter((finding) => finding.package === label && finding.severity !== "note");
      const [fresh, shipped] = ["new", "shipped"].map(
        (since) => own.filter((finding) => finding.since === since).length,
      );
      const files = ({ count: number, files: listed }: typeof comparison.added): string =>
        number === 0
          ? ""
          : `${count(number, "file")}: ${some(listed.slice(0, mostFiles), mostFiles)}${number > Math.min(mostFiles, listed.length) ? ", …" : ""}`;
      const rows: ComparisonView["rows"] = [
        ["findings", joinPresent([`${fresh} new`, shipped !== 0 && `${shipped} already in ${comparedWith.version}`])],
        ["planned", comparison.planned ? `${comparison.planned.version}, by ${comparison.planned.by}` : ""],
        ["gained", some(comparison.gained ?? [], mostFiles)],
        ["lost", some(comparison.lost ?? [], mostFiles)],
        ["changed", some(comparison.changed ?? [], mostFiles, "\n")],
        ["noticed", some(comparison.noticed ?? [], mostFiles, "\n")],
        ["added", files(comparison.added)],
        ["removed", files(comparison.removed)],
      ];
      const ours = comparison.planned?.version ?? (comparison.bump === "unknown" ? "" : version);
      const title = `${review ? "" : "your "}${joinPresent([name, ours !== comparedWith.version && ours], " ")} with the release ${comparedWith.version}, ${BUMPS[comparison.bump]}`;
      return [{ title, rows: rows.filter(([, text]) => text) }];
    },
  );
}

/** A sentence on the packages whose bump is not known. Of several, it leaves out those for which a patch will do. */
export function bumpsNeededIn({ packages }: Report): string | undefined {
  const open = packages.filter(
    ({ comparison, bumpNeeded, review }) => !review && comparison?.bump === "unknown" && bumpNeeded,
  );
  const wordsFor = ({ bumpNeeded, comparedWith }: PackageFacts): string => {
    const isEarly = bumpNeeded === "major" && comparedWith?.version.startsWith("0.");
    return isEarly ? "a minor release, which before 1.0 counts as a major" : `a ${bumpNeeded} release`;
  };
  const [first] = open;
  if (!first) return undefined;
  if (packages.length === 1)
    return `The changes need ${first.bumpNeeded === "major" ? "" : "at least "}${wordsFor(first)}`;
  const larger = ["major", "minor"].flatMap((type) => open.filter(({ bumpNeeded }) => bumpNeeded === type));
  if (larger.length === 0) return "The changes need at least a patch release";
  return some(
    larger.map((facts) => `${facts.name} needs ${wordsFor(facts)}`),
    3,
    "; ",
  );
}

/** A finding's title, with whether the last release had it. */
export function titleOf({ title, since }: Finding): string {
  return since ? `${title} (${since === "new" ? "new" : "already shipped"})` : title;
}
