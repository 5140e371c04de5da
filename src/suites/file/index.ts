import path from "node:path";
import type { RunnerName } from "../../model/names.js";
import type { TestResult } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, Suite, SuiteContext } from "../../model/suite.js";
import { type Compilation, compile } from "../../runners/compile.js";
import { probeFile } from "../../runners/probe-file.js";
import { isNativeCompiler, RUNNERS } from "../../runners/runners.js";
import { type Tsconfig, tsconfigFor } from "../../runners/tsconfig.js";
import { isTypeScript, toolRanges } from "./tools.js";

interface FilePlan extends SuiteContext {
  names: string[];
  runWith: RunnerName[];
  tools: Record<string, string>;
  tsconfig: Tsconfig;
  tsconfigPath: string;
}

/** The user's test files, copied under `src/` and run one by one with each runner. */
export const fileSuite: Suite = {
  name: "file",
  tools: toolRanges,
  async plan(context) {
    const { project, packed, testFiles, resolveVersion } = context;
    const { fileTests } = project.entry;
    if (!fileTests || testFiles.length === 0) return undefined;
    const names = testFiles.map((file) => file.path);
    const ranges = Object.entries(toolRanges(project, packed.manifest, names));
    const tools = Object.fromEntries(
      await Promise.all(ranges.map(async ([name, range]) => [name, await resolveVersion(name, range)] as const)),
    );
    const tsconfig = tsconfigFor(project.moduleType, tools.typescript, fileTests.transforms?.typescript?.config);
    const tsconfigPath = `${SANDBOX_PATHS.project}/tsconfig.${project.moduleType}.json`;
    const files = await Promise.all([
      ...testFiles.map((file) => ({ ...file, path: `${SANDBOX_PATHS.project}/src/${file.path}` })),
      ...(ranges.length > 0
        ? [probeFile("compile"), { path: tsconfigPath, contents: JSON.stringify(tsconfig, null, 2) }]
        : []),
    ]);
    const plan = { ...context, names, runWith: fileTests.runWith, tools, tsconfig, tsconfigPath };
    return { dependencies: tools, files, run: (sandbox) => runFiles(plan, sandbox) };
  },
};

async function* runFiles(plan: FilePlan, sandbox: ProjectSandbox): AsyncIterable<Omit<TestResult, "suite">> {
  const { project, packed, names, tools, tsconfig, tsconfigPath } = plan;
  const native = isNativeCompiler(tools);
  const cannotCompile =
    native && project.layout === "pnp" && `TypeScript ${tools.typescript} cannot resolve packages through Yarn PnP`;
  const sources = names.map((file) => `src/${file}`);
  let compilation: Compilation | undefined;

  for (const runWith of plan.runWith) {
    const runner = RUNNERS[runWith];
    for (const name of names) {
      const source = `src/${name}`;
      const test = { name, runWith } as const;
      const isCompiled = runner.typed && isTypeScript(name);
      const note = runner.cannotRun?.(plan) ?? (isCompiled && cannotCompile);
      if (note) {
        yield {
          ...test,
          status: "skipped",
          note: `${note}, for any package.`,
          output: "",
          startMs: sandbox.now(),
          durationMs: 0,
        };
        continue;
      }
      const selectedBy = [name.startsWith("-") ? `./${name}` : name, "--test-type", "file", "--run-with", runWith];
      if (isCompiled)
        compilation ??= await compile(sandbox, { tsconfigPath, packageName: packed.manifest.name, sources, native });
      const failure = isCompiled && compilation?.failureOf(source);
      if (failure) {
        yield { ...test, ...failure };
        continue;
      }
      const compiled = isCompiled ? compiledPath(source, tsconfig) : source;
      const transpileOnly = isCompiled && compilation?.transpileOnly === true;
      const step = runner.step({ source, compiled }, { project, tools, tsconfigPath, transpileOnly, sandbox });
      yield { ...test, ...(await sandbox.run({ ...step, label: `${runWith} ${name}`, selectedBy })) };
    }
  }
}

function compiledPath(source: string, { compilerOptions: { rootDir, outDir } }: Tsconfig): string {
  return path.posix.join(outDir, path.posix.relative(rootDir, source)).replace(/\.([cm]?)tsx?$/, ".$1js");
}
