// The types under older module resolutions, and with an old and the newest compiler.

import gt from "semver/functions/gt.js";
import { PkgtestError } from "../../base/errors.js";
import { distinct, groupBy } from "../../base/lists.js";
import { subjectOf } from "../../model/entry-points.js";
import type { ProjectSpec } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import type { ProjectSandbox, SuiteContext } from "../../model/suite.js";
import { settingsIn } from "../check.js";
import { type Compile, type Compiled, type Program, resultOf } from "./compile.js";
import type { TypesObservation } from "./observation.js";
import { MODE_NAMES, type TypesMode } from "./protocol.js";
import { typesSettings } from "./settings.js";
import { compilerTool, isNative, otherCompilerRanges } from "./tools.js";

export interface OtherCompiler {
  version: string;
  isConfigured: boolean;
}

type Other = NonNullable<TypesObservation["other"]>;

interface Progress {
  usual: Program[];
  /** The usual programs, and those of the other modes, with the usual compiler. */
  compiled: Compiled[];
  ofOtherModes: Compiled[];
  typescript: string;
  compilers: OtherCompiler[];
  compile: Compile;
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
    .filter(({ version }) => isNeeded(`TypeScript ${minorOf(version)}`, project));
}

export async function* testOthers(
  { usual, compiled, ofOtherModes, typescript, compilers, compile }: Progress,
  { project, versionsIn }: SuiteContext,
  sandbox: ProjectSandbox,
): AsyncGenerator<Omit<TestResult, "suite">> {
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

  const programs = usual.filter(({ mode }) => mode !== "bundler").map(shortened);
  const tryWith = async (version: string, some = programs): Promise<Compiled[]> => news(await compile(version, some));
  const works = (all: Compiled[]): boolean => all.every(({ errors }) => errors.length === 0);
  for (const { version, isConfigured } of programs.length > 0 ? compilers : []) {
    // From 6 on, a consumer has Node's types only if their tsconfig.json or a declaration asks for them.
    const bare = Number.parseInt(version, 10) >= 6 ? news(await compile(version, programs, true)) : undefined;
    const results = bare && works(bare) ? bare : await tryWith(version);
    const between =
      works(results) || project.onlyParts || gt(version, typescript)
        ? []
        : await versionsIn("typescript", `>${minorOf(version)} <=${typescript}`);
    const oldestWorking = await oldestAmong(between, async (each) =>
      works(await tryWith(each, failingPartOf(results))),
    );
    const title = `TypeScript ${minorOf(version)}`;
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

/** Checking is most of a compiler's work, so the search checks just the files that failed, in one mode in which they did. */
function failingPartOf(results: Compiled[]): Program[] {
  const failed = results.filter(({ errors }) => errors.length > 0);
  const onlyFiles = distinct(failed.flatMap(({ errors }) => errors.flatMap(({ file }) => (file ? String(file) : []))));
  return groupBy(failed, ({ mode }) => mode)
    .slice(0, 1)
    .map((group) => ({
      mode: group[0].mode,
      entries: group.map(({ entry }) => entry),
      onlyErrors: true,
      onlyFiles,
    }));
}

function shortened({ mode, entries }: Program): Program {
  return { mode, entries: entries.slice(0, MOST_ENTRIES), onlyErrors: true };
}

function minorOf(version: string): string {
  return version.split(".", 2).join(".");
}
