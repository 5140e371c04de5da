import type { PackageFacts } from "../../model/report.js";

/** `undo` says how to take a breaking change back. */
export function fixForBreak(undo: string, facts: PackageFacts): string {
  const nextMajor = facts.comparedWith?.version.startsWith("0.")
    ? "a new minor, which before 1.0 counts as a major"
    : "a major";
  const fixes = {
    major: "nothing, if it is meant: list it in the changelog",
    unknown: `${undo}, or release this as ${nextMajor}; --release or a changeset tells pkgtest which bump is planned`,
    other: `${undo}, or release this as ${nextMajor}`,
  };
  const bump = facts.comparison?.bump ?? "unknown";
  return fixes[bump === "major" || bump === "unknown" ? bump : "other"];
}
