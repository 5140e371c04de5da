// Runs one version of TypeScript over a package's entry points, and makes results of what it says.

import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { isRecord } from "../../base/records.js";
import { type EntryPoint, specifierOf } from "../../model/entry-points.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../model/suite.js";
import type { Tool } from "../../model/tool.js";
import { readTypeError } from "../../observe/type-errors.js";
import { nativePathsOf } from "../shared/compilers.js";
import { runProbe } from "../shared/run-probe.js";
import type { TypesObservation } from "./observation.js";
import { errorLine, type ProgramSettings, type TypesJob, type TypesMode } from "./protocol.js";
import { compilerTool, importedNameOf } from "./tools.js";

export interface Program extends ProgramSettings {
  entries: EntryPoint[];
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

export interface Compiler {
  /** It is asked the same thing only once. */
  compile(version: string, programs: Program[], eachTextOnce?: boolean): Promise<Compiled[]>;
  /** With TypeScript 7's API, and a list for each program. Undefined if that could not finish. */
  compileQuickly(api: Tool, programs: Program[]): Promise<Compiled[][] | undefined>;
}

/** The compiler's speed is not the package's doing, so it gets longer than a test, for each mode. */
const MIN_TIMEOUT_MS = 300_000;
const FIRST_SEMANTIC_CODE = 2000;

export function specifierFor(packageName: string, { subpath }: { subpath: string }): string {
  return specifierOf(importedNameOf(packageName), subpath);
}

/** `commonJs` are the specifiers for which `require` gets CommonJS. */
export function compilerIn(
  sandbox: ProjectSandbox,
  { project, packed, platform }: SuiteContext,
  { nodeTypes, commonJs }: { nodeTypes?: Tool; commonJs: string[] },
): Compiler {
  const packageName = packed.manifest.name;
  const run = async (
    probe: string,
    version: string,
    programs: Program[],
    own: Pick<TypesJob, "compiler" | "api" | "eachTextOnce">,
  ): Promise<{ step: StepResult; lists?: Compiled[][] }> => {
    const job: TypesJob = {
      ...own,
      packageName,
      commonJs,
      typeRoot: nodeTypes && `${await sandbox.toolFolder(nodeTypes)}/@types`,
      programs: programs.map(({ entries, ...rest }) => ({
        ...rest,
        specifiers: entries.map((entry) => specifierFor(packageName, entry)),
      })),
    };
    const timeoutMs = Math.max(project.entry.timeoutMs, MIN_TIMEOUT_MS) * programs.length;
    const { step, records } = await runProbe(sandbox, probe, {
      label: `types with TypeScript ${version}`,
      timeoutMs,
      job,
    });
    if (programs.some(({ mode }, index) => records[index]?.mode !== mode)) return { step };
    return {
      step,
      lists: programs.map((program, index) => compiledIn(records[index] ?? {}, program, packageName, step)),
    };
  };
  return {
    compile: memoize(
      (...asked) => JSON.stringify(asked),
      async (version: string, programs: Program[], eachTextOnce?: boolean) => {
        if (programs.length === 0) return [];
        const tool = compilerTool(version, platform);
        const [name = ""] = Object.keys(tool.packages);
        const program = tool.programs?.[name];
        const compiler = [await sandbox.toolFolder(tool), name, program].filter(Boolean).join("/");
        const { step, lists } = await run(program ? "native-types" : "types", version, programs, {
          compiler,
          eachTextOnce,
        });
        if (!lists) throw internalError(`TypeScript ${version} could not finish`, step);
        return lists.flat();
      },
    ),
    compileQuickly: async (api, programs) =>
      (await run("quick-types", String(api.packages.typescript), programs, await nativePathsOf(api, sandbox))).lists,
  };
}

function compiledIn(
  record: Record<string, unknown>,
  { mode, entries }: Program,
  packageName: string,
  { startMs, log }: StepResult,
): Compiled[] {
  const bySpecifier = (list: unknown): Map<unknown, Record<string, unknown>[]> =>
    new Map(
      groupBy([list].flat().filter(isRecord), ({ specifier }) => specifier).map((same) => [same[0].specifier, same]),
    );
  const [errors, exported] = [bySpecifier(record.errors), bySpecifier(record.exported)];
  const durationMs = Math.round((Number(record.ms) || 0) / entries.length);
  return entries.map((entry, index) => {
    const specifier = specifierFor(packageName, entry);
    const seen = {
      errors: errors.get(specifier) ?? [],
      exported: exported.get(specifier)?.[0] ?? {},
      imports: index === 0 ? [record.imports].flat().filter(isRecord) : [],
    };
    return { mode, entry, specifier, ...seen, startMs, durationMs, log };
  });
}

export function isClean(all: Compiled[]): boolean {
  return all.every(({ errors }) => errors.length === 0);
}

/** Checking is most of a compiler's work, so another compiler looks just at where these failed. */
export function whereItFailed(results: Compiled[]): Pick<Program, "onlyErrors" | "onlyLines"> {
  const errors = results.flatMap((each) => each.errors).filter(({ file }) => file);
  const files = groupBy(errors, ({ file }) => file).map((same) => {
    // A file that does not parse has not been checked at all.
    const isWhole = same.some(({ code }) => Number(code) < FIRST_SEMANTIC_CODE);
    return [same[0].file, isWhole ? [] : same.map(({ position }) => Number.parseInt(String(position), 10))];
  });
  return { onlyErrors: true, onlyLines: Object.fromEntries(files) };
}

/** The output is as tsc would print it. */
export function resultOf(
  { errors: probed, mode, startMs, durationMs, log }: Compiled,
  { clean }: ProjectSandbox,
  more: Pick<TypesObservation, "other" | "undeclared" | "onlyWith">,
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
