// Compiles a consumer of every entry point with the real TypeScript, and checks it and the package's own declarations.
//
// tsc itself can check either all declarations or none. Its API can leave out just other packages', which is both
// quicker and fairer, and it parses the libraries once for all the programs.

import fs from "node:fs";
import path from "node:path";
import type {
  CompilerHost,
  CompilerOptions,
  Diagnostic,
  ImportDeclaration,
  NamespaceImport,
  Program,
  SourceFile,
} from "typescript-api";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import { declaredBy } from "./declared.js";
import { unusableDefaults } from "./default-use.js";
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

const MAX_ERRORS_EACH = 500;

const { job, record } = takeJob<TypesJob, TypesRecord>();
const ts: typeof import("typescript-api") = require(job.compiler);
const typeRoots = job.typeRoot ? [job.typeRoot] : undefined;
/** TypeScript 6 warns of node10, which many consumers still have. */
const ignoreDeprecations = ts.version.startsWith("6.") ? "6.0" : undefined;
const parsed = new Map<string, SourceFile | undefined>();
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
  onlyFiles,
}: TypesJob["programs"][number]): Pick<TypesRecord, "errors" | "exported" | "imports"> {
  const { extension, ...resolution } = MODES[mode];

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
    const isLeftOut = onlyFiles?.includes(file.fileName.slice(ownFolder.length)) === false;
    const own = isLeftOut ? [] : errorsIn(program, file);
    if (onlyErrors) errors.push(...own.map((error) => ({ specifier, ...describe(error) })));
    if (own.length === 0 || onlyErrors) continue;
    // The newest library changes with every TypeScript, and few consumers compile against it.
    settled ??= programOf(root, { ...resolution, target: "es2022" });
    const lasting = new Set(errorsIn(settled, settled.getSourceFile(file.fileName) ?? file).map(({ start }) => start));
    for (const error of own) {
      errors.push({ specifier, ...describe(error), onlyWithEsnext: !lasting.has(error.start) });
    }
  }
  if (onlyErrors) return { errors, exported: [] };
  const exported = exportsOf(program, consumer, specifiers);
  const compileLines = (text: string): { line: number; code: number; message: string }[] => {
    const file = path.join(__dirname, "default.mts");
    fs.writeFileSync(file, text);
    const lines = programOf(file, resolution);
    const found = errorsIn(lines, lines.getSourceFile(file) ?? consumer);
    return found.map((error) => ({ ...describe(error), line: positionOf(error).line }));
  };
  const unusable = mode === "nodenext-esm" ? unusableDefaults(ts, program, consumer, compileLines) : undefined;
  const imports = [...ownFiles.keys()].flatMap((file) =>
    resolvedIn(program, file)
      .filter(([specifier, name]) => !/^[.#]/.test(specifier) && !name.startsWith(ownFolder))
      .map(([specifier]) => ({ file: file.fileName.slice(ownFolder.length), specifier })),
  );
  return {
    errors,
    exported: exported.map((each) => ({ ...each, unusableDefault: unusable?.get(each.specifier) })),
    imports: [...new Map(imports.reverse().map((each) => [each.specifier, each])).values()],
  };
}

function exportsOf(program: Program, consumer: SourceFile, specifiers: string[]): TypesRecord["exported"] {
  const checker = program.getTypeChecker();
  const namesOf = (symbols: { name: string }[] = []): string[] => symbols.map(({ name }) => name);
  return specifiers.map((specifier, line) => {
    const { moduleSpecifier, importClause } = consumer.statements[line] as ImportDeclaration;
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    const names = namesOf(module && checker.getExportsOfModule(module));
    // With the members of what `export =` gives. It is not public, so a later TypeScript may lack it.
    const inherited = namesOf(module && Reflect.get(checker, "getExportsAndPropertiesOfModule")?.(module));
    return {
      specifier,
      offers: { via: "types", names, inherited: inherited.length > names.length ? inherited : [] },
      declared: declaredBy(ts, checker, module, (importClause?.namedBindings as NamespaceImport | undefined)?.name),
    };
  });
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
    { ...OPTIONS, ...(job.withoutNodeTypes && { types: [] }), typeRoots, ignoreDeprecations, ...settings },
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

function errorsIn(program: Program, file: SourceFile): Diagnostic[] {
  const syntactic = program.getSyntacticDiagnostics(file);
  return (syntactic.length > 0 ? syntactic : program.getSemanticDiagnostics(file)).filter(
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
