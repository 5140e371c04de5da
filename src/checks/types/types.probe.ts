// Compiles a consumer of every entry point with the real TypeScript, and checks it and the package's own declarations.
//
// tsc itself can check either all declarations or none. Its API can leave out just other packages', which is both
// quicker and fairer, and it parses the libraries once for all the programs.

import fs from "node:fs";
import path from "node:path";
import type { CompilerHost, CompilerOptions, Diagnostic, Node, Program, SourceFile } from "typescript-api";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import { exportedIn } from "./exported.js";
import { javaScriptView } from "./javascript-view.js";
import { viewThroughPnp } from "./pnp-view.js";
import {
  CLASHES,
  consumerOf,
  errorLine,
  MODE_NAMES,
  MODES,
  OF_OUR_IMPORT,
  OPTIONS,
  type ProbedError,
  REQUIRES_ESM,
  type TypesJob,
  type TypesRecord,
} from "./protocol.js";
import { resolvedIn } from "./resolved-in.js";
import { withoutFormat } from "./same-text.js";

const MAX_ERRORS_EACH = 500;

const { job, record } = takeJob<TypesJob, TypesRecord>();
const ts: typeof import("typescript-api") = require(job.compiler);
const typeRoots = job.typeRoot ? [job.typeRoot] : undefined;
/** TypeScript 6 warns of node10, which many consumers still have. */
const ignoreDeprecations = ts.version.startsWith("6.") ? "6.0" : undefined;
const parsed = new Map<string, SourceFile | undefined>();
const checked = new Map<string, Omit<ProbedError, "specifier">[]>();
const ownFolder = `${packageFolder(job.packageName)}/`;

for (const program of job.programs) {
  const start = Date.now();
  const { errors: all, ...rest } = compile(program);
  const errors = withoutRepeats(all);
  process.stdout.write(`${MODE_NAMES[program.mode]}: ${errors.length} errors\n${errors.map(errorLine).join("")}`);
  record({ mode: program.mode, errors, ...rest, ms: Date.now() - start });
}

function compile({
  mode,
  specifiers,
  onlyErrors,
  onlyLines,
  withoutNodeTypes,
}: TypesJob["programs"][number]): Pick<TypesRecord, "errors" | "exported" | "imports"> {
  const { extension, ...modules } = MODES[mode];
  // Whether an import finds its file does not depend on the libraries, and reading them is most of such a run.
  const onlyImports = onlyLines && Object.keys(onlyLines).length === 0;
  const resolution = {
    ...modules,
    ...((withoutNodeTypes || onlyImports) && { types: [] }),
    ...(onlyImports && { lib: ["es5"] }),
  };

  const root = path.join(__dirname, `consumer.${extension}`);
  fs.writeFileSync(root, consumerOf(specifiers));
  const program = programOf(root, resolution);
  const consumer = program.getSourceFile(root);
  const [trouble] = program.getOptionsDiagnostics();
  if (!consumer || (trouble && trouble.code !== 2688))
    throw new Error(trouble ? describe(trouble).message : `Cannot read ${root}`);

  const specifierOf = (error: Diagnostic): string => specifiers[positionOf(error).line] ?? "";
  const ofImports = [
    ...errorsIn(program, consumer).filter(({ code }) => !OF_OUR_IMPORT.includes(code)),
    ...(mode === "nodenext-commonjs" && !onlyErrors ? refusedByNode16(program, consumer) : []).filter((error) =>
      job.commonJs.includes(specifierOf(error)),
    ),
  ];
  const errors: ProbedError[] = ofImports.map((error) => ({ specifier: specifierOf(error), ...describe(error) }));
  let settled: Program | undefined;
  const ownFiles = ownFilesOf(program, consumer);
  for (const [file, specifier] of ownFiles) {
    const name = file.fileName.slice(ownFolder.length);
    if (onlyErrors) {
      if (onlyLines && !Object.hasOwn(onlyLines, name)) continue;
      // A build for both module formats writes each declaration twice.
      const found = resolvedIn(program, file).map(([imported]) => `"${imported}"`);
      const key = withoutFormat(`${job.eachTextOnce || `${mode} ${name}`} ${found} ${file.text}`);
      const own = checked.get(key) ?? errorsIn(program, file, onlyLines?.[name]).map(describe);
      checked.set(key, own);
      errors.push(...own.map((error) => ({ ...error, specifier, file: name })));
      continue;
    }
    const own = errorsIn(program, file);
    if (own.length === 0) continue;
    // The newest library changes with every TypeScript, and few consumers compile against it.
    settled ??= programOf(root, { ...resolution, target: "es2022" });
    const lasting = new Set(errorsIn(settled, settled.getSourceFile(file.fileName) ?? file).map(({ start }) => start));
    for (const error of own) {
      errors.push({ specifier, ...describe(error), onlyWithEsnext: !lasting.has(error.start) });
    }
  }
  if (onlyErrors) return { errors, exported: [] };
  const compileLines = (text: string): { line: number; code: number; message: string }[] => {
    const file = path.join(__dirname, "default.mts");
    fs.writeFileSync(file, text);
    const lines = programOf(file, resolution);
    const found = errorsIn(lines, lines.getSourceFile(file) ?? consumer);
    return found.map((error) => ({ ...describe(error), line: positionOf(error).line }));
  };
  const imports = [...ownFiles.keys()].flatMap((file) =>
    resolvedIn(program, file)
      .filter(([specifier, name]) => !/^[.#]/.test(specifier) && !name.startsWith(ownFolder))
      .map(([specifier]) => ({ file: file.fileName.slice(ownFolder.length), specifier })),
  );
  return {
    errors,
    exported: exportedIn(javaScriptView(ts, program, consumer, compileLines), mode),
    imports: [...new Map(imports.reverse().map((each) => [each.specifier, each])).values()],
  };
}

/** `nodenext` now lets CommonJS import an ES module's types. The older modes, which many consumers have, do not. */
function refusedByNode16(program: Program, consumer: SourceFile): Diagnostic[] {
  const isMixed = resolvedIn(program, consumer).some(
    ([, name]) => program.getSourceFile(name)?.impliedNodeFormat === ts.ModuleKind.ESNext,
  );
  if (!isMixed) return [];
  const older = programOf(consumer.fileName, { module: "node16" });
  return errorsIn(older, older.getSourceFile(consumer.fileName) ?? consumer).filter(
    ({ code }) => code === REQUIRES_ESM,
  );
}

function withoutRepeats(errors: ProbedError[]): ProbedError[] {
  const seen = new Map<string, Set<string>>();
  return errors.filter(({ specifier, code, message }) => {
    const messages = seen.get(specifier) ?? new Set();
    const { size } = messages;
    seen.set(specifier, messages.add(`${code} ${message.slice(0, 100)}`));
    return messages.size > size && size < MAX_ERRORS_EACH;
  });
}

function programOf(root: string, settings: object): Program {
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...OPTIONS, typeRoots, ignoreDeprecations, ...settings },
    __dirname,
  );
  return ts.createProgram([root], options, hostFor(options));
}

function hostFor(options: CompilerOptions): CompilerHost {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseNone;
  host.getSourceFile = (file, how) => {
    if (file.startsWith(__dirname)) return getSourceFile(file, how);
    const key = /\/lib\.[^/]*$/.test(file) ? file : `${Object(how).impliedNodeFormat} ${file}`;
    if (!parsed.has(key)) parsed.set(key, getSourceFile(file, how));
    return parsed.get(key);
  };
  if (process.versions.pnp) viewThroughPnp(host);
  return host;
}

/** The package's files in the program, each with the first of the consumer's imports that leads to it. */
function ownFilesOf(program: Program, consumer: SourceFile): Map<SourceFile, string> {
  const own = new Map<SourceFile, string>();
  for (const [specifier, first] of resolvedIn(program, consumer)) {
    const queue = [first];
    for (const name of queue) {
      const file =
        name.startsWith(ownFolder) &&
        !name.includes("/node_modules/", ownFolder.length - 1) &&
        program.getSourceFile(name);
      if (!file || own.has(file)) continue;
      own.set(file, specifier);
      queue.push(...resolvedIn(program, file).map(([, next]) => next));
      queue.push(...file.referencedFiles.map(({ fileName }) => path.resolve(path.dirname(file.fileName), fileName)));
    }
  }
  return own;
}

/** With `lines`, only the statements on them are checked. That is not public, and a compiler before 5.6 checks them all. */
function errorsIn(program: Program, file: SourceFile, lines: number[] = []): Diagnostic[] {
  const syntactic = program.getSyntacticDiagnostics(file);
  const lineAt = (position: number): number => file.getLineAndCharacterOfPosition(position).line + 1;
  const isOnALine = ({ pos, end }: Node): boolean => lines.some((line) => lineAt(pos) <= line && line <= lineAt(end));
  const statements = lines.length > 0 ? file.statements.filter(isOnALine) : [];
  const semantic = (): Diagnostic[] =>
    Reflect.apply(program.getSemanticDiagnostics, program, [
      file,
      undefined,
      statements.length > 0 ? statements : undefined,
    ]);
  return (syntactic.length > 0 ? syntactic : semantic()).filter(
    ({ category, code, relatedInformation = [] }) =>
      category === ts.DiagnosticCategory.Error &&
      !(CLASHES.has(code) && !relatedInformation.some((related) => related.file === file)),
  );
}

/** With the package's files named from its root. */
function describe(error: Diagnostic): Omit<ProbedError, "specifier"> {
  const { line, character } = positionOf(error);
  const message = ts.flattenDiagnosticMessageText(error.messageText, "\n").slice(0, 1000);
  const name = error.file?.fileName ?? "";
  const where = name.startsWith(ownFolder) && {
    file: name.slice(ownFolder.length),
    position: `${line + 1},${character + 1}`,
  };
  return { ...where, code: error.code, message: message.replaceAll(ownFolder, "") };
}

function positionOf({ file, start = 0 }: Diagnostic): { line: number; character: number } {
  return file?.getLineAndCharacterOfPosition(start) ?? { line: 0, character: 0 };
}
