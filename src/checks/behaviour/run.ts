// Loads every entry point under watch, before any other suite has.
import { groupBy } from "../../base/lists.js";
import { lineThatIgnores } from "../../model/ignore.js";
import { binsOf } from "../../model/package-files.js";
import type { Action, TestResult } from "../../model/report.js";
import { type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import type { LoadRequest } from "../shared/loading/protocol.js";
import { loadsOf, requestFor } from "../shared/loads.js";
import { runProbe } from "../shared/run-probe.js";
import { watching } from "../shared/watching/watch.js";
import type { WatchObservation } from "./observation.js";
import type { WatchJob } from "./protocol.js";

const SLICE_MS = 5000;
/** Each load that ends its process, or that threw beside others, costs one more. */
const MOST_EXTRA_PROCESSES = 6;
const MOST_NAMED = 200;

export async function watchLoads(
  { packed, project, ignore }: SuiteContext,
  sandbox: ProjectSandbox,
): Promise<Omit<TestResult, "suite">> {
  const { manifest, files, sizes } = packed;
  const commands = new Set(binsOf(manifest, files).values());
  const all = (await loadsOf(packed, project))
    .filter(
      ({ role, target }) =>
        role !== "incidental" && sizes.has(target) && !commands.has(target) && !target.endsWith(".json"),
    )
    .filter(({ subpath }) => !lineThatIgnores(ignore, subpath))
    .map((load) => requestFor(manifest.name, load));

  const result = withoutCommand(sandbox, "passed");
  const behaviour: Action[] = [];
  const loaded = new Set<LoadRequest>();
  let waiting = all;
  for (let extra = 0; waiting.length > 0 && extra <= MOST_EXTRA_PROCESSES; ) {
    const { step, records } = await runProbe<WatchJob>(watching(sandbox, "load"), "watched-loads", {
      label: "behaviour",
      job: { loads: waiting, sliceMs: SLICE_MS },
      timeoutMs: project.entry.timeoutMs + SLICE_MS,
      isBatch: true,
    });
    behaviour.push(...(step.behaviour ?? []));
    result.log ??= step.log;
    result.endedSandbox = step.endedSandbox;
    if (step.endedSandbox || records.length === 0) break;
    const ended = new Map(records.filter((record) => "ended" in record).map((record) => [record.ended, record.threw]));
    const begun = waiting.slice(0, Math.max(1, records.filter((record) => "started" in record).length));
    for (const [index, load] of begun.entries()) if (ended.get(index) === false) loaded.add(load);
    // Some packages refuse to be loaded beside their other build. The first of a process has had its chance.
    const again = begun.filter((_, index) => index > 0 && ended.get(index) === true);
    const isWorthIt = begun.some((load) => loaded.has(load));
    waiting = [...(isWorthIt ? again : []), ...waiting.slice(begun.length)];
    if (begun.some((load) => !loaded.has(load))) extra += step.timedOut ? MOST_EXTRA_PROCESSES / 2 : 1;
  }

  const unloaded = all.filter((load) => !loaded.has(load)).map(({ method, specifier }) => `${method} ${specifier}`);
  return {
    ...result,
    name: "watch what installing and loading do",
    durationMs: sandbox.now() - result.startMs,
    note: `${loaded.size} of ${all.length} ways to load the package were watched to their end.`,
    observation: { unloaded: unloaded.slice(0, MOST_NAMED) } satisfies WatchObservation,
    behaviour: groupBy(behaviour, ({ type, target }) => `${type} ${target}`).map(([first]) => first),
  };
}
