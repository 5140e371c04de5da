// TypeScript 7 compiles every mode first. What it rejects, and what an older compiler rejects, goes to the usual compiler,
// whose errors are the verdict.
import type { Tool } from "../../model/tool.js";
import { type Compiled, type Compiler, isClean, type Program, whereItFailed } from "./compile.js";
import { isNative } from "./tools.js";

export interface Wanted {
  usual: Program[];
  otherModes: Program[];
  /** What the other compilers get. */
  shortened: Program[];
  /** The versions of the usual compiler, and of the others. */
  typescript: string;
  others: string[];
  /** Without it the usual compiler does all the work. */
  api?: Tool;
}

export interface FirstPass {
  compiled: Compiled[];
  ofOtherModes: Compiled[];
  /** By version, a compiler that has passed, with Node's types and without them. */
  passed: Map<string, Compiled[]>;
  /** TypeScript 7 gave none of the errors in `compiled`. */
  isOnlyInUsual: boolean;
}

export async function firstPass(
  { usual, otherModes, shortened, typescript, others, api }: Wanted,
  { compile, compileQuickly }: Compiler,
): Promise<FirstPass> {
  const own = api?.packages.typescript ?? "";
  const bare = others.includes(own) ? shortened.map((each) => ({ ...each, withoutNodeTypes: true })) : [];
  const programs = [...usual, ...otherModes, ...bare];
  const lists = api && (await compileQuickly(api, programs));
  const quickOf = (program: Program): Compiled[] => lists?.[programs.indexOf(program)] ?? [];
  const isPassed = (program: Program): boolean => lists !== undefined && isClean(quickOf(program));

  const isAllPassed = usual.every(isPassed);
  let isDoubted = !isAllPassed;
  // The usual compiler lies between the two, and may side with either.
  for (const version of others.filter((each) => !isNative(each))) {
    const old = isDoubted ? [] : await compile(version, shortened, true);
    if (isClean(old)) continue;
    const failed = shortened.filter(({ mode }) => !isClean(old.filter((each) => each.mode === mode)));
    const spots = failed.map((each) => ({ ...each, ...whereItFailed(old.filter(({ mode }) => mode === each.mode)) }));
    isDoubted = !isClean(await compile(typescript, spots, true));
  }

  const again = [
    ...(isDoubted ? usual : []),
    ...otherModes
      .filter((each) => !isPassed(each))
      .map((each) => ({ ...each, ...(lists && whereItFailed(quickOf(each))) })),
  ];
  const confirmed = await compile(typescript, again);
  const resultsOf = (program: Program): Compiled[] =>
    again.some(({ mode }) => mode === program.mode)
      ? confirmed.filter(({ mode }) => mode === program.mode)
      : quickOf(program);
  return {
    compiled: usual.flatMap(resultsOf),
    ofOtherModes: otherModes.flatMap(resultsOf),
    passed: new Map(bare.length > 0 && isAllPassed && bare.every(isPassed) ? [[own, bare.flatMap(quickOf)]] : []),
    isOnlyInUsual: isAllPassed,
  };
}
