// Runs one version of TypeScript over a package's entry points, and makes results of what it says.

import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { type EntryPoint, specifierOf } from "../../model/entry-points.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../model/suite.js";
import type { Tool } from "../../model/tool.js";
import { readTypeError } from "../../observe/type-errors.js";
import { runProbe } from "../shared/run-probe.js";
import type { TypesObservation } from "./observation.js";
import { errorLine, type TypesJob, type TypesMode } from "./protocol.js";
import { compilerTool, importedNameOf } from "./tools.js";

export interface Program {
  mode: TypesMode;
  entries: EntryPoint[];
  onlyErrors?: boolean;
  /** Of the package's files, just these are checked. */
  onlyFiles?: string[];
}

/** What TypeScript made of one entry point in one mode. The records come from a sandbox, and may have any shape. */
export interface Compiled extends Pick<StepResult, "startMs" | "durationMs" | "log"> {
  mode: TypesMode;
  entry: EntryPoint;
  specifier: string;
  errors: Record<string, unknown>[];
  exported: Record<string, unknown>;
  /** Of the whole program, so only its first entry point has them. */
  imports: Record<string, unknown>[];
}

export type Compile = (version: string, programs: Program[], withoutNodeTypes?: boolean) => Promise<Compiled[]>;

/** The compiler's speed is not the package's doing, so it gets longer than a test, for each mode. */
const MIN_TIMEOUT_MS = 300_000;

export function specifierFor(packageName: string, { subpath }: { subpath: string }): string {
  return specifierOf(importedNameOf(packageName), subpath);
}

/** `commonJs` are the specifiers for which `require` gets CommonJS. */
export function compilerIn(
  sandbox: ProjectSandbox,
  { project, packed, platform }: SuiteContext,
  { nodeTypes, commonJs }: { nodeTypes?: Tool; commonJs: string[] },
): Compile {
  const packageName = packed.manifest.name;
  return async (version, programs, withoutNodeTypes) => {
    const tool = compilerTool(version, platform);
    const [name = ""] = Object.keys(tool.packages);
    const program = tool.programs?.[name];
    const job: TypesJob = {
      packageName,
      commonJs,
      withoutNodeTypes,
      compiler: [await sandbox.toolFolder(tool), name, program].filter(Boolean).join("/"),
      typeRoot: nodeTypes && `${await sandbox.toolFolder(nodeTypes)}/@types`,
      programs: programs.map(({ entries, ...rest }) => ({
        ...rest,
        specifiers: entries.map((entry) => specifierFor(packageName, entry)),
      })),
    };
    const timeoutMs = Math.max(project.entry.timeoutMs, MIN_TIMEOUT_MS) * programs.length;
    const label = `types with TypeScript ${version}`;
    const { step, records } = await runProbe(sandbox, program ? "native-types" : "types", {
      label,
      timeoutMs,
      job,
    });
    return programs.flatMap(({ mode, entries }) => {
      const record = records.find((candidate) => candidate.mode === mode);
      if (!record) throw internalError(`TypeScript ${version} could not finish`, step);
      const errors = [record.errors].flat().filter(isRecord);
      const exported = new Map(
        [record.exported]
          .flat()
          .filter(isRecord)
          .map((each) => [each.specifier, each]),
      );
      const durationMs = Math.round((Number(record.ms) || 0) / entries.length);
      return entries.map((entry, index) => {
        const specifier = specifierFor(packageName, entry);
        const own = errors.filter((error) => error.specifier === specifier);
        const seen = {
          errors: own,
          exported: exported.get(specifier) ?? {},
          imports: index === 0 ? [record.imports].flat().filter(isRecord) : [],
        };
        return { mode, entry, specifier, ...seen, startMs: step.startMs, durationMs, log: step.log };
      });
    });
  };
}

/** The output is as tsc would print it. */
export function resultOf(
  { errors: probed, mode, startMs, durationMs, log }: Compiled,
  { clean }: ProjectSandbox,
  more: Pick<TypesObservation, "other" | "undeclared">,
): StepResult {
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
  const observation: TypesObservation = { mode, errors, ...more };
  const status = errors.length > 0 ? "failed" : "passed";
  return { status, startMs, durationMs, log, output: clean(probed.map(errorLine).join("")), observation };
}

export function internalError(what: string, { output, note }: StepResult): PkgtestError {
  return new PkgtestError(
    `${what} for the types suite:\n${note ?? output.trim().slice(-1200)}`,
    'To run without that suite, add "broken-types" to checks.ignore in pkgtest.yaml.',
  );
}
