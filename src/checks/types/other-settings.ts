// The types under older module resolutions, and with an old and the newest compiler.

import gt from "semver/functions/gt.js";
import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { MB } from "../../base/units.js";
import { subjectOf } from "../../model/entry-points.js";
import type { ProjectSpec } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import type { ProjectSandbox, ReadablePackage, SuiteContext } from "../../model/suite.js";
import { settingsIn } from "../check.js";
import { type Compiled, type Compiler, isClean, type Program, resultOf, whereItFailed } from "./compile.js";
import type { FirstPass, Wanted } from "./first-pass.js";
import type { TypesObservation } from "./observation.js";
import { MODE_NAMES, type TypesMode } from "./protocol.js";
import { typesSettings } from "./settings.js";
import { compilerTool, isNative, otherCompilerRanges } from "./tools.js";

export interface OtherCompiler {
  version: string;
  isConfigured: boolean;
}

type Other = NonNullable<TypesObservation["other"]>;

interface Progress extends FirstPass, Pick<Wanted, "shortened" | "typescript"> {
  compilers: OtherCompiler[];
  compiler: Compiler;
}

/** By the usual mode whose entry points each takes. */
const OTHER_MODES: Partial<Record<TypesMode, TypesMode>> = {
  "nodenext-esm": "node16-esm",
  "nodenext-commonjs": "node16-commonjs",
  bundler: "node10",
};
/** What a setting or a compiler cannot do shows in the first entry points. */
const MOST_ENTRIES = 100;

export function otherModesOf(usual: Program[], project: ProjectSpec): Program[] {
  return usual
    .map((program) => ({ ...shortened(program), mode: OTHER_MODES[program.mode] ?? program.mode }))
    .filter(({ mode }) => isNeeded(MODE_NAMES[mode], project));
}

export function cutShortAmong(usual: Program[]): string[] {
  const most = Math.max(...usual.map(({ entries }) => entries.length));
  if (most <= MOST_ENTRIES) return [];
  return [
    `Only the first ${MOST_ENTRIES} entry points were compiled with node16, node10 and other versions of TypeScript.`,
  ];
}

export async function otherCompilersFor({ project, platform, findVersion }: SuiteContext): Promise<OtherCompiler[]> {
  const isConfigured = settingsIn(project, typesSettings).typescript !== undefined;
  const found = await Promise.all(
    otherCompilerRanges(project).map(async (range) => {
      const version = await findVersion("typescript", range);
      const [name = ""] = version ? Object.keys(compilerTool(version, platform).packages) : [];
      const canRun = version && !(isNative(version) && project.layout === "pnp") && (await findVersion(name, version));
      if (canRun) return [{ version, isConfigured }];
      if (!isConfigured) return [];
      throw new PkgtestError(
        `checks.typescript asks for TypeScript ${range}, which ${version ? "cannot run in this project" : "the registry does not have"}.`,
        "Choose another version. TypeScript 7 and later need a project that does not use Yarn PnP.",
      );
    }),
  );
  return groupBy(found.flat(), ({ version }) => minorOf(version))
    .map(([first]) => first)
    .filter(({ version }) => isNeeded(titleOf(version), project));
}

export async function* testOthers(
  { shortened: programs, compiled, ofOtherModes, passed, typescript, compilers, compiler }: Progress,
  context: SuiteContext,
  sandbox: ProjectSandbox,
): AsyncGenerator<Omit<TestResult, "suite">> {
  const { project, versionsIn } = context;
  const keyOf = ({ file, specifier, code }: Record<string, unknown>): string => `${file ?? specifier} ${code}`;
  // The usual settings give an error that many files share only once, so it is known by what it names too.
  const subjectOfError = ({ code, message }: Record<string, unknown>): string =>
    `${code} ${/'.*?'/.exec(String(message))}`;
  const known = new Set(
    compiled.flatMap(({ errors }) => [...errors.map(keyOf), ...errors.filter(({ file }) => file).map(subjectOfError)]),
  );
  // Where the usual settings find no types at all, no others can be expected to.
  const untyped = new Set(
    compiled.filter(({ errors }) => errors.some(({ file }) => !file)).map((each) => each.specifier),
  );
  const news = (all: Compiled[]): Compiled[] =>
    all
      .filter(({ specifier }) => !untyped.has(specifier))
      .map((each) => ({
        ...each,
        errors: each.errors.filter((error) => !known.has(keyOf(error)) && !known.has(subjectOfError(error))),
      }));

  for (const each of news(ofOtherModes)) {
    const [title, { specifier, entry, mode }] = [MODE_NAMES[each.mode], each];
    const isConfigured =
      settingsIn(project, typesSettings).moduleResolution?.some((name) => mode.startsWith(name)) ?? false;
    const result = resultOf(each, sandbox, { other: { title, isConfigured } });
    yield { ...result, name: `types of ${specifier} under ${title}`, part: title, subject: subjectOf(entry) };
  }

  const tryWith = async (version: string, some = programs): Promise<Compiled[]> =>
    news(passed.get(version) ?? (await compiler.compile(version, some, true)));
  const withoutNodeTypes = programs.map((each) => ({ ...each, withoutNodeTypes: true }));
  for (const { version, isConfigured } of programs.length > 0 ? compilers : []) {
    // From 6 on, a consumer has Node's types only if their tsconfig.json or a declaration asks for them.
    const bare = Number.parseInt(version, 10) >= 6 ? await tryWith(version, withoutNodeTypes) : undefined;
    const results = bare && isClean(bare) ? bare : await tryWith(version);
    const isSearched =
      !isClean(results) &&
      !project.onlyParts &&
      !gt(version, typescript) &&
      (isConfigured || (await isNews(results, context)));
    const between = isSearched ? await versionsIn("typescript", `>${minorOf(version)} <=${typescript}`) : [];
    const oldestWorking = await oldestAmong(between, async (each) =>
      isClean(await tryWith(each, failingPartOf(results))),
    );
    const title = titleOf(version);
    const testsOf = (all: Compiled[], other: Other, name: string): Omit<TestResult, "suite">[] =>
      groupBy(all, ({ specifier }) => specifier).map((same) => {
        const errors = groupBy(
          same.flatMap((each) => each.errors),
          (error) => `${keyOf(error)} ${error.position}`,
        );
        const [first] = same;
        const result = resultOf({ ...first, errors: errors.map(([error]) => error) }, sandbox, { other });
        return {
          ...result,
          name: `types of ${first.specifier} with ${name}`,
          part: title,
          subject: subjectOf(first.entry),
        };
      });
    yield* testsOf(results, { title, isConfigured, oldestWorking }, title);
    const withNode = new Set(results.flatMap(({ errors }) => errors.map(keyOf)));
    const needing = (bare ?? []).map((each) => ({
      ...each,
      errors: each.errors.filter((error) => !withNode.has(keyOf(error))),
    }));
    // A pass is listed too, so that a release which newly needs them is told from one that always did.
    yield* testsOf(needing, { title, isConfigured: false, needsNodeTypes: true }, `${title} and no "types" setting`);
  }
}

/** The last of the versions is known to work. Offline, those between may not be at hand, and nothing is said. */
async function oldestAmong(
  versions: string[],
  works: (version: string) => Promise<boolean>,
): Promise<string | undefined> {
  const minors = groupBy(versions, minorOf).map((patches) => patches.at(-1) ?? patches[0]);
  let [low, high] = [0, minors.length - 1];
  try {
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (await works(minors[middle] ?? "")) high = middle;
      else low = middle + 1;
    }
  } catch (error) {
    if (error instanceof PkgtestError) return undefined;
    throw error;
  }
  return minors[low] && minorOf(minors[low] ?? "");
}

function isNeeded(title: string, { onlyParts }: ProjectSpec): boolean {
  return onlyParts?.includes(title) ?? true;
}

/** One of the modes that failed is enough for the search. */
function failingPartOf(results: Compiled[]): Program[] {
  const failed = results.filter(({ errors }) => errors.length > 0);
  return groupBy(failed, ({ mode }) => mode)
    .slice(0, 1)
    .map((group) => ({ mode: group[0].mode, entries: group.map(({ entry }) => entry), ...whereItFailed(group) }));
}

/** Whether a line that fails is not in the last release. The search costs several runs of a compiler. */
async function isNews(results: Compiled[], { packed, last }: SuiteContext): Promise<boolean> {
  if (!last) return true;
  const errors = results.flatMap((each) => each.errors);
  const files = new Set(errors.map(({ file }) => file));
  const linesIn = async (release: ReadablePackage): Promise<Map<unknown, string[]>> =>
    new Map(
      [...(await release.read((file) => files.has(file), 32 * MB))].map(([file, text]) => [
        file,
        String(text).split("\n"),
      ]),
    );
  const [now, before] = await Promise.all([linesIn(packed), linesIn(last)]);
  const routesOf = ({ manifest }: ReadablePackage): string =>
    JSON.stringify([manifest.type, manifest.types, manifest.typesVersions, manifest.exports]);
  return errors.some(({ file, position }) => {
    if (!file) return routesOf(packed) !== routesOf(last);
    const line = now.get(file)?.[Number.parseInt(String(position), 10) - 1];
    return line === undefined || !before.get(file)?.includes(line);
  });
}

export function forOtherCompilers(usual: Program[]): Program[] {
  return usual.filter(({ mode }) => mode !== "bundler").map(shortened);
}

export function titleOf(version: string): string {
  return `TypeScript ${minorOf(version)}`;
}

function shortened({ mode, entries }: Program): Program {
  return { mode, entries: entries.slice(0, MOST_ENTRIES), onlyErrors: true };
}

function minorOf(version: string): string {
  return version.split(".", 2).join(".");
}
