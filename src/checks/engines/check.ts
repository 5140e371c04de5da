// Holds `engines.node` against what the dependencies need, and against the Nodes that pkgtest can run.
import satisfies from "semver/functions/satisfies.js";
import minVersion from "semver/ranges/min-version.js";
import validRange from "semver/ranges/valid.js";
import * as z from "zod";
import { stringsOf } from "../../base/records.js";
import type { ReviewedCause } from "../../causes/cause.js";
import { OLDEST_SUPPORTED } from "../../model/node-lines.js";
import type { Manifest } from "../../model/package.js";
import type { InstalledPackage } from "../../model/report.js";
import { BREAKING, listOf } from "../../model/words.js";
import { defineCheck } from "../check.js";
import { droppedNodeLines } from "../shared/dropped-lines.js";
import { inWords, type Required, requiredBy } from "../shared/required-tree.js";

export const enginesCheck = defineCheck({
  name: "engines",
  kinds: { "dependency-needs-newer-node": "a dependency needs a newer Node" },
  // A line that the last release and all its dependencies admitted, and that one of ours rules out.
  shapes: { change: z.number() },
  compare(ours, last) {
    const claim = claimOf(ours.manifest);
    if (!claim) return [];
    const linesOf = ({ manifest, installed }: typeof ours): number[] =>
      needingNewer(claim, manifest, installed).flatMap(({ lines }) => lines);
    const before = [...linesOf(last), ...droppedNodeLines(claim, claimOf(last.manifest) ?? "*")];
    return [...new Set(linesOf(ours))].filter((line) => !before.includes(line));
  },
  review({ manifest, comparison }, projects, { changes }) {
    const claim = claimOf(manifest);
    const checked = projects.filter(({ builtIn, variant }) => builtIn && !variant);
    if (!claim || checked.length === 0) return [];
    // npm prefers the versions that run on its Node, so the newest Node has those that other managers take on any.
    const { installed } = checked.findLast((project) => project.installed) ?? {};
    const ofDependencies = needingNewer(claim, manifest, installed).map(({ dependency, lines }): ReviewedCause => {
      const isBreak = comparison?.bump !== "major" && lines.some((line) => changes.includes(line));
      const level = lines.length > 0 ? "warning" : "note";
      const nodes =
        lines.length > 0 ? `Node ${listOf(lines.map(String))}` : `Node ${minVersion(claim, { loose: true })}`;
      return {
        kind: "dependency-needs-newer-node",
        fault: `needs newer Node ${dependency.name}`,
        group: `needs newer Node ${nodes} ${isBreak}`,
        ...(isBreak ? { circumstance: "breaks" } : { level }),
        item: `${inWords(dependency)} needs Node ${dependency.copies[0]?.node}`,
        message: (items) => `engines.node ("${claim}") admits ${nodes}, but ${items}`,
        fix: `depend on versions that support it, or raise engines.node${lines.length > 0 ? BREAKING : ""}`,
        audience: { breaks: `Yarn 1, and npm with --engine-strict, on ${nodes}` },
        projects: [],
      };
    });
    return [...ofDependencies, ...tooOldToRun(claim)];
  },
});

function claimOf({ engines }: Manifest): string | undefined {
  const { node } = stringsOf(engines);
  return node && validRange(node, { loose: true }) && minVersion(node, { loose: true }) ? node : undefined;
}

/** `lines` are the whole lines that it rules out, of those that pkgtest runs. Without any, it rules out the lowest version. */
function needingNewer(
  claim: string,
  manifest: Manifest,
  installed: InstalledPackage[] | undefined,
): { dependency: Required; lines: number[] }[] {
  const lowest = minVersion(claim, { loose: true }) ?? "";
  return requiredBy(manifest, installed).flatMap((dependency) => {
    const ranges = dependency.copies.map(({ node }) => validRange(node, { loose: true }) ?? "*");
    const lines = droppedNodeLines(claim, ranges.join(" || ")).filter((line) => line >= OLDEST_SUPPORTED);
    return lines.length > 0 || !ranges.some((range) => satisfies(lowest, range)) ? [{ dependency, lines }] : [];
  });
}

function tooOldToRun(claim: string): ReviewedCause[] {
  if ((minVersion(claim, { loose: true })?.major ?? 0) >= OLDEST_SUPPORTED) return [];
  return [
    {
      kind: "not-checked",
      fault: "Nodes too old to run",
      circumstance: "untested",
      message: `engines.node ("${claim}") admits versions before Node ${OLDEST_SUPPORTED}, which pkgtest cannot run`,
      fix: `test those in another way, or raise engines.node${BREAKING}`,
      projects: [],
    },
  ];
}
