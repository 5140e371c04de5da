// Tries the package with the lowest version that each direct dependency's and peer's range admits.

import lte from "semver/functions/lte.js";
import satisfies from "semver/functions/satisfies.js";
import * as z from "zod";
import { groupBy } from "../../base/lists.js";
import type { Cause, Failure } from "../../causes/cause.js";
import { withHeadline } from "../../causes/errors.js";
import {
  type Dependency,
  dependencyOn,
  lowerableOf,
  optionalPeersOf,
  packageNameOf,
} from "../../model/dependencies.js";
import { specifierOf, subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { TestResult } from "../../model/report.js";
import { type PlannedSuite, type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import { BREAKING, listOf } from "../../model/words.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { loadsOf } from "../shared/loads.js";
import { type Culprit, findCulprits, type Range } from "./search.js";
import { type Shortfall, trialIn } from "./trial.js";

const observation = z.object({
  names: z.array(z.string()),
  lowest: z.string(),
  lowestWorking: z.string().optional(),
  /** What failed to load, as a consumer would write it. */
  load: z.string().optional(),
  absent: z.object({ specifier: z.string(), name: z.string(), file: z.string() }).optional(),
});
type Observation = z.output<typeof observation>;

/** Each trial loads them all again. */
const MOST_LOADS = 400;

/** Such a peer is often a whole framework, and each trial installs it again. */
const MOST_TRIALS_WITH_OPTIONAL_PEERS = 4;

export const lowestVersionsCheck = defineCheck({
  name: "lowest-versions",
  suite: "lowest-versions",
  order: 10,
  kinds: { "range-too-low": "range admits a version that is too old" },
  shapes: { observation },
  plan,
  explain: (failure) => [explain(failure)],
});

async function plan(context: SuiteContext): Promise<PlannedSuite | undefined> {
  const { project, packed, ignore } = context;
  const offered = (await loadsOf(packed, project)).filter(
    ({ role, subpath }) => role !== "incidental" && !lineThatIgnores(ignore, subpath),
  );
  const loads = offered.slice(0, MOST_LOADS);
  const all = (await Promise.all(lowerableOf(packed.manifest).map((each) => withVersions(each, context)))).flat();
  if (all.length === 0 || loads.length === 0) return undefined;

  const { importedNames } = await import("./imported-names.js");
  const { names, imported, isCutShort } = await importedNames(
    packed,
    loads.map(({ target }) => target),
    all.map(({ name }) => name),
  );
  const optional = optionalPeersOf(packed.manifest);
  const ofDependencies = all
    .filter(({ field }) => field === "dependencies")
    .map(({ name, versions }) => ({ names: [name], versions }));
  // Peers with one range, such as react and react-dom, are released together and must be installed together.
  const ofPeers = groupBy(
    all.filter(({ name, field }) => field !== "dependencies" && (!optional.includes(name) || imported.has(name))),
    ({ range, versions }) => `${range} ${versions[0]} ${versions.at(-1)}`,
  ).map(
    (peers): Range => ({
      names: peers.map(({ name }) => name),
      versions: peers[0].versions.filter((version) => peers.every((peer) => peer.versions.includes(version))),
    }),
  );
  if (ofDependencies.length + ofPeers.length === 0) return undefined;
  const dependencies = Object.fromEntries(
    ofDependencies.map(({ names: [name], versions: [lowest] }) => [name, lowest]),
  );
  return {
    dependencies,
    files: await Promise.all(["load", "names"].map(probeFile)),
    downloads: true,
    cutShort: [
      ...(offered.length > MOST_LOADS
        ? [
            `Only the first ${MOST_LOADS} imports of the package were tried with the lowest versions of its dependencies.`,
          ]
        : []),
      ...(isCutShort
        ? [
            "There was too much code to look for all the names that it takes from the lowest versions of its dependencies.",
          ]
        : []),
    ],
    async *run(sandbox) {
      const unlimited = trialIn(sandbox, context, { loads, names, installed: { ...dependencies } });
      for (const [title, ranges] of [
        ["dependencies", ofDependencies],
        ["peers", ofPeers],
      ] as const) {
        if (ranges.length === 0) continue;
        const hasOptional = ranges.some((range) => range.names.some((name) => optional.includes(name)));
        let left = hasOptional ? MOST_TRIALS_WITH_OPTIONAL_PEERS : Number.POSITIVE_INFINITY;
        const trial: typeof unlimited = async (versions) => (left-- > 0 ? unlimited(versions) : undefined);
        let culprits = await findCulprits(ranges, trial, isSuspect);
        // Optional peers are often alternatives, which need not suit each other.
        const required = ranges.filter((range) => !range.names.every((name) => optional.includes(name)));
        if (!culprits && required.length > 0 && required.length < ranges.length) {
          culprits = await findCulprits(required, unlimited, isSuspect);
        }
        yield* testsOf(title, culprits, packed.manifest.name, sandbox);
      }
    },
  };
}

/** Nothing where an install takes the lowest version anyway, or the project has the package by other means. */
async function withVersions(
  dependency: Dependency,
  { project, packed, findVersion, versionsIn }: SuiteContext,
): Promise<(Dependency & { versions: string[] })[]> {
  const { name, range } = dependency;
  const isGiven =
    Object.hasOwn(project.entry.additionalDependencies, name) ||
    [packed, ...packed.siblings].some(({ manifest }) => manifest.name === name);
  const newest = isGiven ? undefined : await findVersion(name, range);
  const versions = newest ? (await versionsIn(name, range)).filter((version) => lte(version, newest)) : [];
  return versions.length > 1 ? [{ ...dependency, versions }] : [];
}

function isSuspect({ names }: Range, shortfall: Shortfall): boolean {
  if ("absent" in shortfall) return names.includes(packageNameOf(shortfall.absent.specifier));
  const { place, problem } = shortfall.result.error ?? {};
  const named = [
    place?.package,
    problem && "specifier" in problem && packageNameOf(problem.specifier ?? ""),
    problem && "owner" in problem && problem.owner,
  ];
  return names.some((name) => named.includes(name));
}

function* testsOf(
  title: string,
  culprits: Culprit<Shortfall>[] | undefined,
  packageName: string,
  sandbox: ProjectSandbox,
): Generator<Omit<TestResult, "suite">> {
  const name = `the lowest versions of the ${title}`;
  if (!culprits)
    yield { ...withoutCommand(sandbox, "skipped"), name, note: "The manager did not install them together." };
  else if (culprits.length === 0) yield { ...withoutCommand(sandbox, "passed"), name };
  for (const {
    range: { names, versions },
    failure,
    lowestWorking,
  } of culprits ?? []) {
    const seen: Observation = { names, lowest: versions[0] ?? "", lowestWorking };
    const base = { name: `the lowest version of ${names.join(" and ")}` };
    if ("absent" in failure) {
      const { specifier, name: absent, file } = failure.absent;
      const output = `${file} takes ${absent} from "${specifier}", and ${seen.lowest} has no such export.`;
      yield {
        ...withoutCommand(sandbox, "failed", output),
        ...base,
        observation: { ...seen, absent: { specifier, name: absent, file } },
      };
    } else {
      const { load, result } = failure;
      const line = `${load.method}("${specifierOf(packageName, load.subpath)}")`;
      yield { ...result, ...base, subject: subjectOf(load), observation: { ...seen, load: line } };
    }
  }
}

function explain({ test, facts }: Failure): Cause {
  const { names, lowest, lowestWorking, load, absent } = test.observation as Observation;
  const { range, field } = dependencyOn(facts.manifest, names[0]) ?? {};
  const culprit = `${listOf(names)} ${lowest}`;
  const admitted = `${culprit}, which "${range}" in ${field} admits`;
  const dropsMajor = field === "peerDependencies" && lowestWorking && !satisfies(lowestWorking, `^${lowest}`);
  return {
    kind: "range-too-low",
    fault: `too low ${names}`,
    // The consumer chooses a peer's version, and nothing shows that an absent name is ever reached.
    level: absent || field === "peerDependencies" ? "warning" : undefined,
    audience: {
      breaks: `projects that have ${culprit}`,
      works: lowestWorking && `${listOf(names)} ${lowestWorking} and later`,
    },
    message: absent
      ? `${absent.file} uses ${absent.name} from "${absent.specifier}", but "${range}" in ${field} admits ${culprit}, which does not have it`
      : withHeadline(`${load} fails with ${admitted}`, test.error),
    fix: lowestWorking
      ? `start the range of ${listOf(names)} at ${lowestWorking}, the lowest version that works${dropsMajor ? BREAKING : ""}`
      : `start the range of ${listOf(names)} at a version that you have tested`,
  };
}
