// Where the package claims types, checks that TypeScript finds them for every entry point and that they compile.
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { specifierOf, subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import {
  type PlannedSuite,
  type ProjectSandbox,
  type StepResult,
  type SuiteContext,
  silenced,
} from "../../model/suite.js";
import { readTypeError } from "../../observe/type-errors.js";
import { defineCheck } from "../check.js";
import { loadsOf } from "../shared/loads.js";
import { offersIn, probeFile, runProbe } from "../shared/run-probe.js";
import { explainTypes } from "./causes.js";
import { type TypesObservation, typesObservation } from "./observation.js";
import { MODE_NAMES, type TypesJob, type TypesMode } from "./protocol.js";
import { addTypeTools, importedNameOf, NODE_TYPES, typeToolRanges, typeToolsFor } from "./tools.js";
import { claimsTypes, typedEntriesOf } from "./typed-entries.js";

/** The compiler's speed is not the package's doing, so it gets longer than a test. */
const MIN_TIMEOUT_MS = 300_000;
const KIND = "broken-types";

export const typesCheck = defineCheck({
  name: "types",
  suite: "types",
  order: 9,
  oncePerLayout: true,
  kinds: {},
  shapes: { observation: typesObservation },
  tools: typeToolRanges,
  plan,
  explain: explainTypes,
});

async function plan(context: SuiteContext): Promise<PlannedSuite | undefined> {
  const { project, packed, ignore } = context;
  const loads = await loadsOf(packed, { ...project, checkedAs: ["commonjs", "esm"] });
  if (!claimsTypes(packed, loads)) return undefined;
  if (ignore.includes(KIND)) {
    return {
      async *run(sandbox) {
        yield { ...silenced(sandbox, KIND), name: "types" };
      },
    };
  }

  const packageName = packed.manifest.name;
  const specifierFor = ({ subpath }: { subpath: string }): string => specifierOf(importedNameOf(packageName), subpath);
  const programs = [...project.checkedAs.map((type) => `nodenext-${type}` as const), "bundler" as const]
    .map((mode) => ({ mode, entries: typedEntriesOf(packed, loads, mode) }))
    .filter(({ entries }) => entries.length > 0);
  if (programs.length === 0) return undefined;
  const tools = await typeToolsFor(context);
  const job: TypesJob = {
    packageName,
    hasOwnNodeTypes: !(NODE_TYPES in tools.outside),
    commonJs: loads.filter(({ method, format }) => method === "require" && format === "commonjs").map(specifierFor),
    programs: programs.map(({ mode, entries }) => ({
      mode,
      specifiers: entries.filter(({ subpath }) => !lineThatIgnores(ignore, subpath)).map(specifierFor),
    })),
  };

  return {
    files: [await probeFile("types")],
    downloads: true,
    async *run(sandbox) {
      const installed = await addTypeTools(sandbox, tools);
      if (installed?.status === "failed")
        throw internalError("The types of the peers could not be installed", installed);
      const timeoutMs = Math.max(project.entry.timeoutMs, MIN_TIMEOUT_MS);
      const { step, records } = await runProbe(sandbox, "types", { label: "types", timeoutMs, job });
      for (const { mode, entries } of programs) {
        const record = records.find((candidate) => candidate.mode === mode);
        if (!record) throw internalError("TypeScript could not finish", step);
        const errors = Array.isArray(record.errors) ? record.errors.filter(isRecord) : [];
        const exported = new Map(
          [record.exported]
            .flat()
            .filter(isRecord)
            .map((each) => [each.specifier, offersIn(each)]),
        );
        const times = { startMs: step.startMs, durationMs: Math.round((Number(record.ms) || 0) / entries.length) };
        for (const entry of entries) {
          const [specifier, line] = [specifierFor(entry), lineThatIgnores(ignore, entry.subpath)];
          const own = errors.filter((error) => error.specifier === specifier);
          const result = line ? silenced(sandbox, line) : { ...times, log: step.log, ...resultOf(own, mode, sandbox) };
          yield {
            ...result,
            name: `types of ${specifier} under ${MODE_NAMES[mode]}`,
            subject: subjectOf(entry),
            offers: result.status === "passed" ? exported.get(specifier) : undefined,
          };
        }
      }
    },
  };
}

/** The errors come from a sandbox, so each field is made what it should be. The output is as tsc would print it. */
function resultOf(
  probed: Record<string, unknown>[],
  mode: TypesMode,
  { clean }: ProjectSandbox,
): Pick<StepResult, "status" | "output" | "observation"> {
  const errors = probed.map(({ code, file, message, onlyWithEsnext }) =>
    readTypeError(
      {
        code: Number(code) || 0,
        file: file ? String(file) : undefined,
        message: String(message),
        onlyWithEsnext: onlyWithEsnext === true || undefined,
      },
      clean,
    ),
  );
  const lines = probed.map(
    ({ code, file, position, message }) => `${file ? `${file}(${position}): ` : ""}error TS${code}: ${message}\n`,
  );
  const observation: TypesObservation = { mode, errors };
  return { status: errors.length > 0 ? "failed" : "passed", output: clean(lines.join("")), observation };
}

function internalError(what: string, { output, note }: StepResult): PkgtestError {
  return new PkgtestError(
    `${what} for the types suite:\n${note ?? output.trim().slice(-1200)}`,
    'To run without that suite, add "broken-types" to checks.ignore in pkgtest.yaml.',
  );
}
