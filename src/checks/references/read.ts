// Reads the code that the entry points reach, for what it names and the package does not have.
import { groupBy } from "../../base/lists.js";
import { isPackageName, packageNameOf } from "../../model/dependencies.js";
import { JAVASCRIPT } from "../../model/package-files.js";
import type { TestSubject } from "../../model/report.js";
import type { ReadablePackage, SuiteContext } from "../../model/suite.js";
import { listOf } from "../../model/words.js";
import { changedCode } from "../shared/changed-code.js";
import { formatsIn } from "../shared/loads.js";
import { modulesFrom } from "../shared/module-graph.js";
import { LARGEST_PARSED, MOST_PARSED } from "../shared/parse-limits.js";
import { lineAt, parsed, referencesIn, unlessTooDeep } from "../shared/scopes.js";
import { rootsOf, suspectsOf } from "../shared/suspects.js";
import { fileUses, mayReadFiles } from "./file-reads.js";
import type { Lack } from "./lack.js";
import { undefinedNames } from "./undefined-names.js";

type Found = Omit<Lack, "isNew"> & { subject?: TestSubject };

/** Far more than are ever reported. */
const MOST_IN_A_FILE = 500;

/** With no last release only files count, since a name may be a global of a host that pkgtest does not know. */
export async function lacksOf(
  context: SuiteContext,
): Promise<{ lacks: (Lack & Pick<Found, "subject">)[]; cutShort: string[] }> {
  const { packed, last } = context;
  const changed = last && (await changedCode(packed, last)).files;
  const { found, unparsed } = await read(packed, context, (file) => changed?.has(file) ?? false);
  const keyOf = ({ type, name }: Found): string => `${type} ${name}`;
  const names = found.filter(({ type }) => type === "name").map(({ name }) => name);
  // Only the files that have one of those words can show that it is old.
  const before =
    last && found.length > 0
      ? await read(last, context, (_, source) => names.some((name) => source.includes(name)))
      : undefined;
  const old = new Set(before?.found.map(keyOf));
  const lacks = groupBy(found, keyOf)
    .map(([first]) => ({ ...first, isNew: before?.unparsed.length === 0 && !old.has(keyOf(first)) }))
    .filter(({ type, isNew }) => isNew || type === "read");
  const tooLarge = [...unparsed, ...(before?.unparsed ?? [])];
  return {
    lacks,
    cutShort:
      tooLarge.length > 0
        ? [`There was too much code to read ${listOf(tooLarge)} for undefined names and missing files.`]
        : [],
  };
}

async function read(
  packed: ReadablePackage,
  { project, ignore }: SuiteContext,
  wantsNames: (file: string, source: string) => boolean,
): Promise<{ found: Found[]; unparsed: string[] }> {
  const roots = await rootsOf(packed, project, ignore);
  const formatOf = await formatsIn(packed);
  const { modules } = await modulesFrom(
    packed,
    roots.map(({ file = "" }) => file),
  );
  const sources = new Map(modules.map(({ file, source }) => [file, source]));
  const [found, unparsed, optional]: [Found[], string[], Set<string>] = [[], [], new Set()];
  const isThere = (path: string): boolean =>
    path === "" || packed.sizes.has(path) || packed.files.some((each) => each.startsWith(`${path}/`));
  let room = MOST_PARSED;
  for (const [file, source] of sources) {
    const [forNames, forFiles] = [wantsNames(file, source), mayReadFiles(source)];
    if (!forNames && !forFiles) continue;
    room -= source.length;
    if (source.length > LARGEST_PARSED || room < 0) {
      unparsed.push(file);
      continue;
    }
    const program = parsed(source, formatOf(file));
    if (!program) continue;
    const { names, uses } =
      unlessTooDeep(() => {
        const references = referencesIn(program);
        return {
          names: forNames ? undefinedNames(program, references, formatOf(file) === "esm") : [],
          uses: forFiles ? fileUses(program, references, file) : [],
        };
      }) ?? {};
    if (!names) unparsed.push(file);
    for (const { name, start } of names?.slice(0, MOST_IN_A_FILE) ?? [])
      found.push({ type: "name", name, file, line: lineAt(source, start) });
    for (const { file: name, start, isNeeded } of uses?.slice(0, MOST_IN_A_FILE) ?? []) {
      if (!isNeeded) optional.add(name);
      else if (!isThere(name)) found.push({ type: "read", name, file, line: lineAt(source, start) });
      // A loader reads a script in order to run it.
      else if (JAVASCRIPT.test(name) && /runInThisContext|_compile\(/.test(source) && !sources.has(name))
        sources.set(name, String((await packed.read((each) => each === name, LARGEST_PARSED + 1)).get(name) ?? ""));
    }
  }
  for (const { need, subject } of (await suspectsOf(packed, roots)).suspects) {
    const isPackage = need.kind === "module" && isPackageName(packageNameOf(need.name)) && !need.name.startsWith(".");
    if (isPackage)
      found.push({ type: "package", name: packageNameOf(need.name), file: subject.file, line: need.line, subject });
  }
  // An install script may make a file, and another file of the package may set a global.
  const { scripts = {} } = packed.manifest;
  const isBuilt =
    Boolean(scripts.install ?? scripts.postinstall ?? scripts.preinstall) || packed.sizes.has("binding.gyp");
  const isMade = (name: string): boolean =>
    isBuilt || name.includes("node_modules/") || [...optional].some((each) => `${name}/`.startsWith(`${each}/`));
  const isSet = (name: string): boolean =>
    ["global", "globalThis"].some((owner) =>
      [...sources.values()].some((source) => source.includes(`${owner}.${name}`)),
    );
  return {
    found: found.filter(({ type, name }) => !(type === "read" ? isMade(name) : type === "name" && isSet(name))),
    unparsed,
  };
}
