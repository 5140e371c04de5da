// Tries each entry point in the bundlers, test runners and runtimes that the package or the user claims.
import { PkgtestError } from "../../base/errors.js";
import { distinct } from "../../base/lists.js";
import { dependenciesOf, optionalPeersOf } from "../../model/dependencies.js";
import { specifierOf, subjectOf } from "../../model/entry-points.js";
import { allTargets, subpathsOf } from "../../model/exports-map.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { Manifest } from "../../model/package.js";
import type { ProjectSpec } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import { type PlannedSuite, type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import type { Tool } from "../../model/tool.js";
import { readConsumerError } from "../../observe/consumer-errors.js";
import { placeOf } from "../../observe/places.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { loadsOf } from "../shared/loads.js";
import { runProbe } from "../shared/run-probe.js";
import { explainConsumer } from "./causes.js";
import { type Claimed, claimedEntries } from "./claims.js";
import type { Consumer } from "./consumer.js";
import { esbuildTool } from "./esbuild.js";
import { type ConsumerObservation, consumerObservation } from "./observation.js";
import type { ConsumerJob } from "./protocol.js";
import { choiceIn, consumersSettings } from "./settings.js";
import { CONSUMERS } from "./table.js";

type Test = Omit<TestResult, "suite">;

interface Planned {
  consumer: Consumer;
  entries: Claimed[];
  version: string;
  tool?: Tool;
  esbuild?: Tool;
  /** Why it cannot run here, where that is known beforehand. */
  cannotRun?: string;
}

/** A tool's speed is not the package's doing, so it gets longer than a test. */
const TIMEOUT_MS = 900_000;
/** A wildcard can reach thousands of files that are all alike. */
const MOST_OF_A_WILDCARD = 200;

export const consumersCheck = defineCheck({
  name: "consumers",
  suite: "consumers",
  order: 1.5,
  runsIn: "main-project",
  kinds: { "breaks-consumer": "fails in a bundler or runtime" },
  shapes: { observation: consumerObservation },
  tools: toolRanges,
  settings: consumersSettings,
  imageNeeds(project) {
    const { all, named } = choiceIn(project);
    return { browser: named.chromium ? "required" : all ? "wanted" : undefined };
  },
  plan,
  explain: explainConsumer,
  errorsOf(test) {
    const { errors, words, cannotRun } = test.observation as ConsumerObservation;
    return errors ?? [String(words ?? cannotRun)];
  },
});

/** What the package claims is known only once it is packed, so a plan file fixes them all. */
function toolRanges(project: ProjectSpec): Record<string, string> {
  const { named } = choiceIn(project);
  return Object.fromEntries(
    CONSUMERS.flatMap(({ name, package: own }) => (own ? [[own, named[name] ?? "latest"]] : [])),
  );
}

async function plan(context: SuiteContext): Promise<PlannedSuite | undefined> {
  const { project, packed, ignore } = context;
  const choice = choiceIn(project);
  const loads = await loadsOf(packed, { ...project, checkedAs: ["commonjs", "esm"] });
  const cutShort = new Set<string>();
  const wanted = CONSUMERS.flatMap((consumer) => {
    const all = claimedEntries(consumer, packed, loads, choice).filter(
      ({ subpath }) => !lineThatIgnores(ignore, subpath),
    );
    let ofWildcards = 0;
    const entries = all.filter(({ role }) => role !== "wildcard" || ++ofWildcards <= MOST_OF_A_WILDCARD);
    if (entries.length < all.length)
      cutShort.add(
        `Only ${MOST_OF_A_WILDCARD} of the entry points that wildcards give were tried in bundlers and runtimes.`,
      );
    const isNeeded = project.onlyParts?.includes(consumer.title) ?? true;
    return isNeeded && entries.length > 0 ? [{ consumer, entries }] : [];
  });
  if (wanted.length === 0) return undefined;
  const planned = await Promise.all(
    wanted.map(async (each) => ({ ...each, ...(await toolsOf(each.consumer, context)) })),
  );

  const required = new Set(
    loads.filter(({ method, format }) => method === "require" && format === "commonjs").map(({ subpath }) => subpath),
  );
  return {
    files: [await probeFile("consumer")],
    cutShort: [...cutShort],
    tools: planned.flatMap(({ tool, esbuild, cannotRun }) => (cannotRun ? [] : [tool ?? [], esbuild ?? []].flat())),
    async *run(sandbox) {
      const unmet: string[] = [];
      for (const each of planned) {
        const tests = each.cannotRun ?? (await tryConsumer(each, required, context, sandbox));
        if (typeof tests !== "string") yield* tests;
        else if (choice.named[each.consumer.name]) unmet.push(`${each.consumer.title} cannot run here. ${tests}`);
        else yield notRun(each, tests, sandbox);
      }
      if (unmet.length === 0) return;
      throw new PkgtestError(
        unmet.join("\n"),
        "Choose another version of it, another Node or image, or take it out of --consumer and checks.consumers.",
      );
    },
  };
}

async function toolsOf(
  consumer: Consumer,
  { project, platform, findVersion }: SuiteContext,
): Promise<Omit<Planned, "consumer" | "entries">> {
  const ranges = toolRanges(project);
  const unable = (cannotRun: string): Omit<Planned, "consumer" | "entries"> => ({ version: "", cannotRun });
  if (project.layout === "pnp" && !consumer.readsPnp) return unable("It does not find packages through Yarn PnP.");
  const versionOf = (name: string): Promise<string | undefined> => findVersion(name, ranges[name] ?? "latest");
  const bundler = consumer.needsBundle ? await versionOf("esbuild") : undefined;
  if (consumer.needsBundle && !bundler) return unable("The registry has no esbuild to bundle for it.");
  const esbuild = bundler ? esbuildTool(bundler, platform) : undefined;
  if (!consumer.package) return { version: "", esbuild };

  const version = await versionOf(consumer.package);
  if (!version) return unable(`The registry has no ${consumer.package}@${ranges[consumer.package]}.`);
  const tool = await consumer.tool?.(version, platform, findVersion);
  const found = await Promise.all(
    Object.entries(tool?.packages ?? {}).map(([name, exact]) => findVersion(name, exact)),
  );
  return tool && found.every(Boolean)
    ? { version, tool, esbuild }
    : unable(`The registry has no build of ${version} for Linux on ${platform.architecture} with ${platform.libc}.`);
}

/** The tests, or why the tool cannot run. */
async function tryConsumer(
  { consumer, entries, version, tool, esbuild }: Planned,
  required: ReadonlySet<string>,
  { project, packed: { manifest }, platform }: SuiteContext,
  sandbox: ProjectSandbox,
): Promise<Test[] | string> {
  const { name, title } = consumer;
  const specifierFor = ({ subpath }: Claimed): string => specifierOf(manifest.name, subpath);
  const job: ConsumerJob = {
    title,
    version,
    platform,
    tool: tool ? await sandbox.toolFolder(tool) : "",
    esbuild: esbuild ? await sandbox.toolFolder(esbuild) : "",
    packageName: manifest.name,
    specifiers: entries.map(specifierFor),
    onlyImported: entries.filter(({ subpath }) => !required.has(subpath)).map(specifierFor),
    peers: peerNamesOf(manifest),
    conditions: distinct(
      [...subpathsOf(manifest.exports).values()].flatMap((value) =>
        allTargets(value).flatMap((each) => each.conditions),
      ),
    ),
    timeoutMs: project.entry.timeoutMs,
  };
  const { step, records } = await runProbe(sandbox, "consumer", { label: title, timeoutMs: TIMEOUT_MS, job });
  const bySpecifier = new Map(records.map((record) => [record.specifier, record]));
  if (!job.specifiers.every((specifier) => bySpecifier.has(specifier))) {
    const why = records.find((record) => record.cannotRun)?.cannotRun ?? step.note ?? step.output;
    return sandbox.clean(readConsumerError(String(why)));
  }

  const ownVersion = String(records.find((record) => record.version)?.version ?? version);
  return entries.map((entry): Test => {
    const { error, errors, missing, at, resolved, peer, minifiedBytes, gzippedBytes } =
      bySpecifier.get(specifierFor(entry)) ?? {};
    const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
    const size = (value: unknown): number | undefined =>
      Number.isSafeInteger(value) ? Math.abs(Number(value)) : undefined;
    const [place, target] = [placeOf(text(at)), placeOf(text(resolved))];
    const observation: ConsumerObservation = {
      claim: entry.claim,
      words: error === undefined ? undefined : sandbox.clean(readConsumerError(String(error))),
      errors: Array.isArray(errors)
        ? distinct(errors.map((each) => sandbox.clean(readConsumerError(String(each)))))
        : undefined,
      missing: text(missing),
      owner: place?.package,
      file: place?.file,
      peer: text(peer),
    };
    return {
      name: `${specifierFor(entry)} in ${title}`,
      part: title,
      status: error === undefined ? "passed" : "failed",
      startMs: step.startMs,
      durationMs: Math.round(step.durationMs / entries.length),
      output: text(error) ?? "",
      log: step.log,
      subject: subjectOf(entry),
      observation,
      consumer: {
        name,
        title,
        version: ownVersion,
        file: target?.package === manifest.name ? target.file : entry.target,
        minifiedBytes: size(minifiedBytes),
        gzippedBytes: size(gzippedBytes),
      },
    };
  });
}

function notRun({ consumer, entries }: Planned, cannotRun: string, sandbox: ProjectSandbox): Test {
  const observation: ConsumerObservation = { claim: entries[0]?.claim ?? "unclaimed", cannotRun };
  return { ...withoutCommand(sandbox, "failed", cannotRun), name: consumer.title, part: consumer.title, observation };
}

function peerNamesOf(manifest: Manifest): string[] {
  const peers = dependenciesOf(manifest).filter(({ field }) => field === "peerDependencies");
  return distinct([...peers.map(({ name }) => name), ...optionalPeersOf(manifest)]).filter(
    (name) => name !== manifest.name && !Object.hasOwn(manifest.dependencies ?? {}, name),
  );
}
