// Loads every entry point in each way that the package offers it, and looks for every file that package.json names.
import type { LoadPlan } from "../../guest/probes/shared/protocol.js";
import type { TestDetail } from "../../model/evidence.js";
import type { TestResult } from "../../model/report.js";
import type { StepResult, Suite } from "../suite.js";
import { commandFilesOf } from "./commands.js";
import { specifierOf } from "./entry-points.js";
import { forgottenRoot } from "./forgotten-root.js";
import { isIgnored } from "./ignore.js";
import { laterSuspects, laterTests } from "./later/index.js";
import { runLoads } from "./loader.js";
import { type Load, loadsOf } from "./loads.js";
import { type NamedFile, namedFilesOf } from "./named-files.js";
import { probeFiles } from "./probe.js";
import { tsconfigsAmong } from "./tsconfigs.js";

export const exportsSuite: Suite = {
  name: "exports",
  async plan(context) {
    const { project, packed, ignore } = context;
    if (!project.entry.checks.includes("exports")) return undefined;
    const offered = [...forgottenRoot(packed), ...(await loadsOf(packed, project))];
    const tsconfigs = await tsconfigsAmong(
      packed,
      offered.map(({ target }) => target),
    );
    const commands = await commandFilesOf(packed);
    const reasonToSkip = ({ subpath, target }: Load): string | undefined => {
      if (isIgnored(ignore, subpath)) return "Silenced by checks.ignore.";
      if (tsconfigs.has(target)) return "It is for `extends`, and need not be strict JSON.";
      return commands.has(target) ? "It is the command itself, which the bin suite starts." : undefined;
    };
    const loads = offered.filter((load) => !reasonToSkip(load));
    const named = namedFilesOf(packed).filter(({ subject }) => !isIgnored(ignore, subject));
    const suspects = await laterSuspects(context, loads);
    const plan: LoadPlan = {
      packageName: packed.manifest.name,
      files: ["package.json", ...named.map(({ target }) => target)],
      modules: suspects.map(({ file, need }) => (need.kind === "module" ? { file, specifier: need.name } : null)),
      loads: loads.map(({ subpath, way }) => ({ specifier: specifierOf(packed.manifest.name, subpath), way })),
    };

    return {
      files: await probeFiles("load", plan),
      async *run(bench) {
        const testOf = (load: Load, result: StepResult, more?: Partial<TestDetail>): TestResult => {
          const { subpath: subject, way, target, field, conditions, format, reach } = load;
          const name = bench.clean(`${way} ${specifierOf(packed.manifest.name, subject)}`);
          const detail = { subject, way, target, field, conditions, format, reach, ...more };
          return { ...result, suite: "exports", name, ...(result.status === "failed" && { detail }) };
        };
        const rootEffects = new Set<string>();
        for await (const loaded of runLoads(bench, loads, project.entry.timeoutMs)) {
          if ("rootEffects" in loaded) {
            for (const effect of loaded.rootEffects) rootEffects.add(effect);
          } else if ("load" in loaded) {
            const lacking = /ReferenceError: (\S+) is not defined/.exec(loaded.result.output)?.[1];
            const needsRoot = loaded.load.subpath !== "." && rootEffects.has(`globalThis.${lacking}`);
            yield testOf(loaded.load, loaded.result, { exited: loaded.exited, ...(needsRoot && { needsRoot }) });
          } else {
            yield* [...fileTests(named, loads, loaded), ...laterTests(suspects, loaded.unresolved, loaded.result)];
          }
        }
        for (const load of offered) {
          const note = reasonToSkip(load);
          if (note) yield testOf(load, { status: "skipped", startMs: bench.now(), durationMs: 0, output: "", note });
        }
      },
    };
  },
};

/** A failed test for each missing file that no load will show, or else one that passes. */
function fileTests(named: NamedFile[], loads: Load[], found: { missing: string[]; result: StepResult }): TestResult[] {
  const missing = new Set(found.missing);
  const loaded = new Set(loads.map(({ target }) => target));
  const base = { ...found.result, suite: "exports" } as const;
  if (missing.has("package.json")) {
    return [{ ...base, name: "the package is installed", status: "failed", output: "The project cannot find it." }];
  }
  const failed = named
    .filter(({ target }) => missing.has(target) && !loaded.has(target))
    .map((detail): TestResult => {
      const output = `"${detail.field}" in package.json names ${detail.target}, which is not in the installed package.`;
      return { ...base, name: `find ${detail.target}`, status: "failed", output, detail };
    });
  const name = `find ${missing.size > 0 ? "the other" : "the"} files that package.json names`;
  return [{ ...base, name }, ...failed];
}
