// Loads every entry point in each way that the package offers it, and looks for every file that package.json names.
import { specifierOf, subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { TestResult, TestSubject } from "../../model/report.js";
import { type PlannedSuite, type StepResult, type SuiteContext, silenced, withoutCommand } from "../../model/suite.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { runLoads } from "../shared/loading/loader.js";
import { type Load, loadsOf, requestFor } from "../shared/loads.js";
import { explainLoad } from "./causes.js";
import { commandFilesOf } from "./commands.js";
import { forgottenRoot } from "./forgotten-root.js";
import { namedFilesOf } from "./named-files.js";
import { type LoadObservation, loadObservation } from "./observation.js";
import { type FailedLoad, tryAgain } from "./retries.js";
import { sourceFacts } from "./sources.js";
import { tsconfigsAmong } from "./tsconfigs.js";

type Test = Omit<TestResult, "suite">;

/** Past this many, the failures of files that were never promised are not worth a process each. */
const MOST_INCIDENTAL_CONFIRMED = 12;

export const exportsCheck = defineCheck({
  name: "exports",
  suite: "exports",
  kinds: { "runs-on-load": "runs on load", "needs-browser": "needs a browser", "needs-bundler": "needs a bundler" },
  shapes: { observation: loadObservation },
  plan,
  explain: explainLoad,
});

async function plan(context: SuiteContext): Promise<PlannedSuite> {
  const { project, packed, ignore } = context;
  const packageName = packed.manifest.name;
  const offered = [...forgottenRoot(packed), ...(await loadsOf(packed, project))];
  const targets = offered.map(({ target }) => target);
  const [tsconfigs, commands] = await Promise.all([tsconfigsAmong(packed, targets), commandFilesOf(packed)]);
  const reasonToSkip = ({ target }: Load): string | undefined => {
    if (tsconfigs.has(target)) return "It is for `extends`, and need not be strict JSON.";
    return commands.has(target) ? "It is the command itself, which the bin suite starts." : undefined;
  };
  const loads = offered.filter((load) => !reasonToSkip(load) && !lineThatIgnores(ignore, load.subpath));
  const named = namedFilesOf(packed);
  /** The tarball confirms that such a load fails, so a build that never ran does not cost a process for each. */
  const isUnpacked = (load: Load | undefined): boolean => load !== undefined && !packed.sizes.has(load.target);
  const testOf = (load: Load, result: StepResult, more?: Partial<LoadObservation>): Test => ({
    ...result,
    name: `${load.method} ${specifierOf(packageName, load.subpath)}`,
    subject: subjectOf(load),
    offers: result.offers && {
      ...result.offers,
      // The keys of JSON are data, and not names that code imports.
      ...(load.target.endsWith(".json") && { names: [], members: undefined }),
      isDefaultInvented: load.method === "import" && load.format === "commonjs",
    },
    observation: { method: load.method, format: load.format, ...more } satisfies LoadObservation,
  });

  return {
    files: [await probeFile("load")],
    async *run(sandbox) {
      const found: Test[] = [];
      const failed: FailedLoad[] = [];
      let root: Load | undefined;
      const waiting = loads.values();
      const requests = loads.map((load) => requestFor(packageName, load));
      for await (const loaded of runLoads(sandbox, requests, {
        packageName,
        timeoutMs: project.entry.timeoutMs,
        find: { packageName, files: ["package.json", ...named.map(({ file }) => file)] },
        onMissing: (missing, result) => found.push(...fileTests(named, loads, new Set(missing), result)),
        isBelieved: (index, { problem }) =>
          loads[index]?.role === "incidental"
            ? failed.length >= MOST_INCIDENTAL_CONFIRMED
            : failed.length > 0 && problem?.type === "missing-file" && isUnpacked(loads[index]),
      })) {
        yield* found.splice(0);
        const load = waiting.next().value as Load;
        if (loaded.result.status === "failed") failed.push({ ...loaded, load, retries: [] });
        else {
          if (load.role === "root") root ??= load;
          yield testOf(load, loaded.result);
        }
      }
      yield* found.splice(0);

      if (failed.length > 0) {
        const factsOf = await sourceFacts(
          packed,
          failed.map(({ load }) => load),
        );
        for (const each of failed) Object.assign(each, factsOf(each.load));
        await tryAgain(sandbox, context, failed, root);
        for (const { load, result, exited, retries } of failed) {
          yield testOf(load, { ...result, ...(retries.length > 0 && { retries }) }, { exited, ...factsOf(load) });
        }
      }
      for (const load of offered) {
        const [line, note] = [lineThatIgnores(ignore, load.subpath), reasonToSkip(load)];
        if (line) yield testOf(load, silenced(sandbox, line));
        else if (note) yield testOf(load, { ...withoutCommand(sandbox, "skipped"), note });
      }
    },
  };
}

/** One test that passes, and a failed one for each missing file that no load will show. */
function fileTests(
  named: (TestSubject & { file: string })[],
  loads: Load[],
  missing: Set<string>,
  result: StepResult,
): Test[] {
  const loaded = new Set(loads.map(({ target }) => target));
  const base = { ...result, observation: { method: "find" } satisfies LoadObservation };
  if (missing.has("package.json")) {
    return [{ ...base, name: "the package is installed", status: "failed", output: "The project cannot find it." }];
  }
  const failed = named
    .filter(({ file }) => missing.has(file) && !loaded.has(file))
    .map((subject): Test => {
      const output = `"${subject.field}" in package.json names ${subject.file}, which is not in the installed package.`;
      return { ...base, name: `find ${subject.file}`, status: "failed", output, subject };
    });
  return [{ ...base, name: `find ${missing.size > 0 ? "the other" : "the"} files that package.json names` }, ...failed];
}
