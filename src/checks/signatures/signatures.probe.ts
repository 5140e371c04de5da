// Compiles what a consumer of the last release could have written, with both releases. It runs no code of either.

import fs from "node:fs";
import path from "node:path";
import type { Diagnostic } from "typescript/sync";
import { groupBy } from "../../base/lists.js";
import { exitAfter, packageFolder, takeJob } from "../shared/in-probe.js";
import { breaksOf } from "./breaks.js";
import { type Compiler, startCompiler } from "./compiler.js";
import { type Exported, exportsOf, importsOf } from "./exports.js";
import type { Line } from "./line.js";
import { linesFor } from "./lines.js";
import { changedNames, isPrivateName, type Outline, outlineOf } from "./outline.js";
import type { Compared, SignaturesJob } from "./protocol.js";
import { createShapes } from "./shapes.js";

const MOST_TOLD = 200;
const NO_SUCH_TYPE = [2694, 2724, 2314, 2315, 2707];
/** The compiler gave up, which says nothing of the package. */
const TOO_COMPLEX = [2589, 2590, 2563, 2321, 2859];

const { job, record } = takeJob<SignaturesJob, Compared>();
const ourFolder = packageFolder(job.packageName) ?? "";

exitAfter(main());

async function main(): Promise<void> {
  const lastFolder = linkLast();
  const compiler = await startCompiler(job);
  const within = (folder: string) => (file: string) =>
    file.toLowerCase().startsWith(`${folder.toLowerCase()}/`) && !file.includes("/node_modules/", folder.length);
  const sideOf = (folder: string, own: string) => {
    const file = `${folder}/imports.ts`;
    const program = compiler.open(file, importsOf(job.specifiers));
    return { program, outline: outlineOf(program, within(own)), ...exportsOf(compiler.ts, program, file) };
  };
  const [last, ours] = [sideOf(job.lastFolder, lastFolder), sideOf(__dirname, ourFolder)];

  const changed = changedNames(last.outline, ours.outline, Object.keys(job.others));
  const keyOf = ({ entry, path: names }: Exported): string => `${entry} ${names}`;
  const now = new Map(ours.all.map((each) => [keyOf(each), each]));
  // An entry point that has lost its types altogether is another finding.
  const compared = last.all.filter(({ entry }) => ours.found.has(entry));
  const isMoved = (each: Exported): boolean =>
    now.get(keyOf(each))?.declared !== each.declared || now.get(keyOf(each))?.symbol.flags !== each.symbol.flags;
  const deep = compared
    .filter((each) => (isMoved(each) && now.has(keyOf(each))) || (changed.has(each.declared) && !each.isRepeat))
    .map((each) => ({ ...each, isRepeat: false }));
  const isDeep = new Set(deep.map(keyOf));
  const shapes = createShapes(compiler.ts, last.program.getProject().checker, last.all, within(lastFolder));
  const made = linesFor(
    deep,
    compared.filter((each) => !isDeep.has(keyOf(each))),
    shapes,
  );
  const { lines } = made;

  const errors = errorsOf(compiler, __dirname, [...lines.entries()]);
  const wrong = errorsOf(
    compiler,
    job.lastFolder,
    [...lines.entries()].filter(([index]) => errors.has(index)),
  );
  const isBroken = (index: number): boolean =>
    errors.has(index) && !wrong.has(index) && !TOO_COMPLEX.includes(errors.get(index)?.code ?? 0);
  // A line that only mentions a type which is gone says no more than the line that names it.
  for (const [index, { code }] of errors)
    if (NO_SUCH_TYPE.includes(code) && !/^(export|type)$/.test(lines[index]?.role ?? "")) errors.delete(index);
  const follows = (index: number | undefined): boolean =>
    index !== undefined && (isBroken(index) || follows(lines[index]?.parent));
  const failed = [...errors].flatMap(([index, error]) => {
    const line = lines[index] as Line;
    return isBroken(index) && !follows(line.parent) ? { line, error } : [];
  });
  const broken = breaksOf(failed, { ...made, last: last.outline, ours: ours.outline, specifiers: job.specifiers });
  console.log(
    [`${lines.length} lines were compiled.`, ...broken.map(({ example, error }) => `${example}\n// ${error}`)].join(
      "\n\n",
    ),
  );
  record({
    lines: lines.length,
    broken: broken.slice(0, MOST_TOLD),
    untold: Math.max(0, broken.length - MOST_TOLD),
    isCutShort: made.isCutShort,
    gained: gainedMembers(last.outline, ours.outline, ours.all).slice(0, MOST_TOLD),
  });
}

/** Gives the last release its own dependencies, and returns the folder of its declarations. */
function linkLast(): string {
  const modules = `${job.lastFolder}/node_modules`;
  const shared = job.shared.map((name) => [
    name,
    packageFolder(name, ourFolder) ?? packageFolder(name, ourFolder.slice(0, ourFolder.lastIndexOf("/node_modules/"))),
  ]);
  for (const [name, folder] of [...shared, ...Object.entries(job.others)]) {
    if (!folder || fs.existsSync(`${modules}/${name}`)) continue;
    fs.mkdirSync(path.dirname(`${modules}/${name}`), { recursive: true });
    fs.symlinkSync(folder, `${modules}/${name}`);
  }
  return fs.realpathSync(`${modules}/${job.lastName}`);
}

/** The first error of each line that has one. An import that fails is an error of each line that uses it. */
function errorsOf({ open }: Compiler, folder: string, lines: [number, Line][]): Map<number, Diagnostic> {
  const errors = new Map<number, Diagnostic>();
  if (lines.length === 0) return errors;
  const file = `${folder}/lines.ts`;
  const defaultIn = ([, { code }]: [number, Line]): string | undefined => /\b_d\d+\b/.exec(code)?.[0];
  const { length: imports } = job.specifiers;
  const program = open(
    file,
    importsOf(job.specifiers) + lines.map(([, { code }]) => `async () => { ${code} };\n`).join(""),
  );
  const ofDefault = new Map(groupBy(lines, defaultIn).map((same) => [defaultIn(same[0]), same]));
  for (const error of [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]) {
    const row = error.startPosition?.line ?? 0;
    const failing = row < imports ? (ofDefault.get(`_d${row}`) ?? []) : lines.slice(row - imports, row - imports + 1);
    for (const [index] of failing) if (!errors.has(index)) errors.set(index, error);
  }
  return errors;
}

function gainedMembers(last: Outline, ours: Outline, exported: Exported[]): string[] {
  const names = new Set(exported.map(({ declared }) => declared));
  return [...ours.texts].flatMap(([name, [text = ""]]) => {
    const [owner = "", member, ...deeper] = name.split(".");
    const isPublic =
      member &&
      deeper.length === 0 &&
      !isPrivateName(member) &&
      !ours.internal.has(name) &&
      !/^(private|protected) /.test(text);
    return isPublic && member !== "constructor" && names.has(owner) && last.texts.has(owner) && !last.texts.has(name)
      ? name
      : [];
  });
}
