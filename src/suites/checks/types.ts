// Where the package claims types, checks that TypeScript finds them for every entry point and that they compile.
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import type { TypesMode, TypesPlan } from "../../guest/probes/shared/protocol.js";
import type { TestResult } from "../../model/report.js";
import type { StepResult, Suite, Workbench } from "../suite.js";
import { type EntryPoint, specifierOf } from "./entry-points.js";
import { isIgnored } from "./ignore.js";
import { loadsOf } from "./loads.js";
import { probeFiles, runProbe } from "./probe.js";
import { COMPILER, importedNameOf, installTypeTools, typeToolRanges, typeToolsFor } from "./type-tools.js";
import { claimsTypes, typedEntriesOf } from "./typed-entries.js";

const MODE_NAMES: Record<TypesMode, string> = {
  "nodenext-esm": "nodenext (ESM)",
  "nodenext-commonjs": "nodenext (CommonJS)",
  bundler: "bundler",
};
/** The compiler's speed is not the package's doing, so it gets longer than a test. */
const MIN_TIMEOUT_MS = 300_000;

export const typesSuite: Suite = {
  name: "types",
  tools: (project, manifest) => (project.entry.checks.includes("types") ? typeToolRanges(project, manifest) : {}),
  async plan(context) {
    const { project, packed, ignore } = context;
    if (!project.entry.checks.includes("types") || ignore.includes("broken-types")) return undefined;
    const loads = await loadsOf(packed, { ...project, checkedAs: ["commonjs", "esm"] });
    if (!claimsTypes(packed, loads)) return undefined;

    const packageName = packed.manifest.name;
    const programs = [...project.checkedAs.map((type) => `nodenext-${type}` as const), "bundler" as const]
      .map((mode) => ({
        mode,
        entries: typedEntriesOf(packed, loads, mode).filter(({ subpath }) => !isIgnored(ignore, subpath)),
      }))
      .filter(({ entries }) => entries.length > 0);
    if (programs.length === 0) return undefined;
    const plan: TypesPlan = {
      packageName,
      compiler: COMPILER,
      commonJs: loads
        .filter(({ way, format }) => way === "require" && format === "commonjs")
        .map(({ subpath }) => specifierOf(importedNameOf(packageName), subpath)),
      programs: programs.map(({ mode, entries }) => ({
        mode,
        specifiers: entries.map(({ subpath }) => specifierOf(importedNameOf(packageName), subpath)),
      })),
    };
    const tools = await typeToolsFor(context);

    return {
      files: await probeFiles("types", plan),
      async *run(bench) {
        const installed = await installTypeTools(bench, tools);
        if (installed.status !== "passed") throw trouble("TypeScript could not be installed", installed);
        const timeoutMs = Math.max(project.entry.timeoutMs, MIN_TIMEOUT_MS);
        const { step, records } = await runProbe(bench, "types", { label: "types", timeoutMs, job: {} });
        for (const { mode, entries } of programs) {
          const record = records.find((candidate) => candidate.mode === mode);
          if (record) {
            const result = {
              startMs: step.startMs,
              durationMs: Math.round((Number(record.ms) || 0) / entries.length),
              log: step.log,
            };
            for (const test of testsOf(bench, packageName, mode, entries, record.errors)) yield { ...result, ...test };
          } else {
            throw trouble("TypeScript could not finish", step);
          }
        }
      },
    };
  },
};

function testsOf(
  bench: Workbench,
  packageName: string,
  mode: TypesMode,
  entries: EntryPoint[],
  errors: unknown,
): Omit<TestResult, "startMs" | "durationMs">[] {
  const reported = Array.isArray(errors) ? errors.filter(isRecord) : [];
  const nameOf = (what: string): string => bench.clean(`types of ${what} under ${MODE_NAMES[mode]}`);
  return entries.map(({ subpath: subject, target, field, conditions, reach }) => {
    const specifier = specifierOf(importedNameOf(packageName), subject);
    const output = bench.clean(
      reported.flatMap((error) => (error.specifier === specifier ? `${error.text}\n` : [])).join(""),
    );
    const test = { suite: "types", name: nameOf(specifier), output } as const;
    if (!output) return { ...test, status: "passed" as const };
    return { ...test, status: "failed" as const, detail: { subject, target, field, conditions, reach } };
  });
}

function trouble(what: string, { output, note }: StepResult): PkgtestError {
  return new PkgtestError(
    `${what} for the types suite:\n${note ?? output.trim().slice(-1200)}`,
    'To run without that suite, add "broken-types" to checks.ignore in pkgtest.yaml.',
  );
}
