import { distinct, groupBy } from "../base/lists.js";
import { TITLES } from "../checks/index.js";
import type { Finding, Report } from "../model/report.js";
import { listOf, quoted } from "../model/words.js";
import { fingerprintOf } from "./fingerprint.js";
import { severityOf } from "./policy.js";

const KIND = "unused-ignore";

/**
 * The lines of `checks.ignore` that matched nothing, where every test of the whole matrix ran. The packages of a
 * workspace may share a config, so a line is in use if it matched in any of them.
 */
export function unusedIgnoreLines(
  {
    unfiltered,
    shard,
    installOnly,
    packages,
    projects,
  }: Pick<Report, "unfiltered" | "shard" | "installOnly" | "packages" | "projects">,
  matched: string[],
): Finding[] {
  const isWhole = projects.every(
    ({ status, stopped, tests }) => status !== "error" && !stopped && tests[0]?.status !== "failed",
  );
  if (
    !unfiltered ||
    installOnly ||
    (shard && shard.count > 1) ||
    !isWhole ||
    packages.some(({ notCompared }) => notCompared)
  )
    return [];
  const used = new Set([
    ...matched,
    ...projects.flatMap(({ tests }) => tests.flatMap(({ silencedBy }) => silencedBy ?? [])),
  ]);
  return groupBy(packages, ({ ignore }) => JSON.stringify(ignore)).flatMap(([{ name, ignore }]): Finding[] => {
    const unused = distinct(ignore).filter((line) => !used.has(line));
    if (unused.length === 0 || ignore.includes(KIND)) return [];
    const causeOf = (lines: string[]) => ({ fault: `unused ${lines}`, level: "warning" }) as const;
    // The line that accepts this finding is itself one that matched nothing else.
    if (unused.some((line) => line === fingerprintOf(name, [causeOf(unused.filter((other) => other !== line))])))
      return [];
    return [
      {
        kind: KIND,
        severity: severityOf(causeOf(unused)),
        title: TITLES[KIND] ?? KIND,
        fingerprint: fingerprintOf(name, [causeOf(unused)]),
        package: name,
        message: `checks.ignore has ${listOf(unused.map(quoted))}, which matched nothing in this run`,
        fix: "remove it, so that it cannot hide a later fault, or correct its spelling",
        projects: [],
        tests: [],
      },
    ];
  });
}
