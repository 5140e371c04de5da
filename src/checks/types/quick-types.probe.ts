// Compiles a consumer of every entry point with TypeScript 7, which takes a tenth of the time of a JavaScript compiler.
// Its errors are never a verdict: they say what a JavaScript compiler has to look at.
import path from "node:path";
import type { Node, SourceFile, StringLiteral } from "typescript/ast";
import type { Diagnostic, Program } from "typescript/sync";
import { sha256 } from "../../base/sha256.js";
import { exitAfter, packageFolder, takeJob } from "../shared/in-probe.js";
import { type NativeApi, startNativeApi } from "../shared/native-api.js";
import { exportedIn } from "./exported.js";
import { nativeView } from "./native-view.js";
import { pnpFileSystem } from "./pnp-view.js";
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
import { withoutFormat } from "./same-text.js";

type Job = TypesJob["programs"][number];
/** One of the package's files, with the file that each of its imports leads to. */
type Reached = { file: SourceFile; specifier: string; imports: [specifier: string, file: string | undefined][] };

const MOST_ERRORS = 500;
/** TypeScript 7 has no node10. This finds the same files. */
const LIKE_NODE10 = { moduleResolution: "bundler", resolvePackageJsonExports: false, resolvePackageJsonImports: false };

const { job, record } = takeJob<TypesJob, TypesRecord>();
const ownFolder = `${packageFolder(job.packageName)}/`;
/** By all that the errors of the package's files depend on. */
const checked = new Map<string, ProbedError[]>();
const checkedBare = new Set<string>();
let opened = 0;

exitAfter(main());

async function main(): Promise<void> {
  const paths = { api: job.api ?? "", compiler: job.compiler };
  const api = await startNativeApi(paths, process.versions.pnp ? await pnpFileSystem(paths.api) : undefined);
  for (const each of job.programs) {
    const start = Date.now();
    const seen = compile(api, each);
    api.closeAll();
    process.stdout.write(
      `${MODE_NAMES[each.mode]}: ${seen.errors.length} errors\n${seen.errors.map(errorLine).join("")}`,
    );
    record({ mode: each.mode, ...seen, ms: Date.now() - start });
  }
}

function compile(
  api: NativeApi,
  { mode, specifiers, onlyErrors, withoutNodeTypes }: Job,
): Omit<TypesRecord, "mode" | "ms"> {
  const { extension, ...resolution } = MODES[mode];
  const open = (text: string): [Program, SourceFile] => {
    const root = path.join(__dirname, `quick-${++opened}.${extension}`);
    const program = api.open(root, text, {
      ...OPTIONS,
      ...resolution,
      ...(mode === "node10" && LIKE_NODE10),
      ...(withoutNodeTypes && { types: [] }),
      typeRoots: job.typeRoot && [job.typeRoot],
    });
    return [program, program.getSourceFile(root) as SourceFile];
  };
  const [program, consumer] = open(consumerOf(specifiers));
  const entries = importsOf(api, program, consumer);
  const reached = ownFilesOf(api, program, entries);
  const formatOf = (name: string): boolean =>
    /\.m[jt]s$/.test(name) ||
    (!/\.c[jt]s$/.test(name) && program.getSourceFileMetadata(name)?.packageJsonType === "module");

  const errors: ProbedError[] = errorsIn(program, [consumer.fileName])
    .filter(({ code }) => !OF_OUR_IMPORT.includes(code))
    .map((error) => ({ specifier: specifiers[error.startPosition?.line ?? 0] ?? "", ...describe(error) }));
  for (const [specifier, name] of mode === "nodenext-commonjs" && !onlyErrors ? entries : []) {
    if (name && job.commonJs.includes(specifier) && formatOf(name))
      errors.push({ specifier, code: REQUIRES_ESM, message: "The types describe an ES module." });
  }

  const dependsOnMode = reached.some(
    ({ file, imports }) =>
      file.imports.some(isForSomeModes) ||
      imports.some(([, name]) => name && formatOf(name) !== formatOf(file.fileName)),
  );
  const key = sha256(
    JSON.stringify([
      dependsOnMode && mode,
      withoutNodeTypes,
      program
        .getSourceFileNames()
        .filter((name) => name !== consumer.fileName)
        .sort(),
      reached.map(({ file, imports }) => [file.fileName, imports]).sort(),
    ]),
  );
  if (!checked.has(key)) {
    // Which names a file lacks does not depend on its module format.
    const isNew = ({ file }: Reached): boolean => checkedBare.size < checkedBare.add(withoutFormat(file.text)).size;
    const files = new Map(
      (withoutNodeTypes ? reached.filter(isNew) : reached).map((each) => [String(each.file.fileName), each]),
    );
    const found = errorsIn(program, [...files.keys()]);
    checked.set(
      key,
      found.map((error) => ({ specifier: files.get(error.fileName ?? "")?.specifier ?? "", ...describe(error) })),
    );
  }
  errors.push(...(checked.get(key) ?? []));
  if (onlyErrors || errors.length > 0) return { errors: errors.slice(0, MOST_ERRORS), exported: [] };

  const view = nativeView(api.ts, program, consumer, (text) => {
    const [lines, file] = open(text);
    return errorsIn(lines, [file.fileName]).map((error) => ({
      ...describe(error),
      line: error.startPosition?.line ?? 0,
    }));
  });
  const others = reached.flatMap(({ file, imports }) =>
    imports
      .filter(([specifier, name]) => name && !/^[.#]/.test(specifier) && !name.startsWith(ownFolder))
      .map(([specifier]) => ({ file: file.fileName.slice(ownFolder.length), specifier })),
  );
  const imports = [...new Map(others.reverse().map((each) => [each.specifier, each])).values()];
  return { errors, exported: exportedIn(view, mode), imports };
}

/** Import attributes and JSON are not allowed in every mode. */
function isForSomeModes(literal: Node): boolean {
  const hasAttributes = [literal.parent, literal.parent.parent].some((node) => node && Reflect.get(node, "attributes"));
  return hasAttributes || (literal as StringLiteral).text.endsWith(".json");
}

function importsOf({ batch }: NativeApi, program: Program, file: SourceFile): Reached["imports"] {
  const literals = [...file.imports] as StringLiteral[];
  const found = batch(literals.map((each) => program.getResolvedModuleFromModuleSpecifier.gen(each, file.fileName)));
  return literals.map(({ text }, index) => [text, found[index]?.resolvedFileName]);
}

/** Each with the first of the consumer's imports that leads to it. */
function ownFilesOf(api: NativeApi, program: Program, entries: Reached["imports"]): Reached[] {
  const own = new Map<string, Reached>();
  for (const [specifier, first] of entries) {
    const queue = [first];
    for (const name of queue) {
      if (!name?.startsWith(ownFolder) || name.includes("/node_modules/", ownFolder.length - 1) || own.has(name))
        continue;
      const file = program.getSourceFile(name);
      if (!file) continue;
      const imports = importsOf(api, program, file);
      own.set(name, { file, specifier, imports });
      queue.push(...imports.map(([, next]) => next));
      queue.push(...file.referencedFiles.map(({ fileName }) => path.resolve(path.dirname(name), fileName)));
    }
  }
  return [...own.values()];
}

function errorsIn(program: Program, files: string[]): Diagnostic[] {
  if (files.length === 0) return [];
  return [...program.getSyntacticDiagnostics(files), ...program.getSemanticDiagnostics(files)].filter(
    ({ category, code, fileName, relatedInformation = [] }) =>
      category === 1 && !(CLASHES.has(code) && !relatedInformation.some((related) => related.fileName === fileName)),
  );
}

function describe({ fileName, startPosition, code, text }: Diagnostic): Omit<ProbedError, "specifier"> {
  const { line = 0, character = 0 } = startPosition ?? {};
  const where = fileName?.startsWith(ownFolder) && {
    file: fileName.slice(ownFolder.length),
    position: `${line + 1},${character + 1}`,
  };
  return { ...where, code, message: text.replaceAll(ownFolder, "").slice(0, 1000) };
}
