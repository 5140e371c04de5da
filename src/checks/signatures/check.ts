// Proves that code which compiled with the last release still compiles.
import * as z from "zod";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { JAVASCRIPT } from "../../model/package-files.js";
import type { TestResult } from "../../model/report.js";
import { PROBE_FOLDER } from "../../model/sandbox-paths.js";
import { type ProjectSandbox, type ReadablePackage, type SuiteContext, withoutCommand } from "../../model/suite.js";
import type { Tool } from "../../model/tool.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck, type Release } from "../check.js";
import { NATIVE_API, nativeApiFor, nativePathsOf, nodeTypesFor } from "../shared/compilers.js";
import { runProbe } from "../shared/run-probe.js";
import { causesOf, inWords, notCompared } from "./causes.js";
import type { LastTypes } from "./last-types.js";
import { type Broken, broken, compared, type SignaturesJob } from "./protocol.js";

const LAST_FOLDER = `${PROBE_FOLDER}/last`;
const NAME = "compile what compiled with the last release";
const TIMEOUT_MS = 300_000;

const observation = compared.partial().extend({ problem: z.string().optional() });
type Observation = z.output<typeof observation>;

export const signaturesCheck = defineCheck({
  name: "signatures",
  suite: "signatures",
  // After the types of the peers have been installed.
  order: 9.5,
  runsIn: "main-project",
  isInReviews: true,
  kinds: {},
  shapes: { observation, change: broken },
  async plan(context) {
    const { last, project, findVersion } = context;
    const types = last && (await (await import("./last-types.js")).lastTypesOf(last, context));
    if (!last || !types) return undefined;
    const compiler = await nativeApiFor(context);
    if (!compiler || project.layout === "pnp") {
      const problem = compiler
        ? "TypeScript 7 cannot read Yarn PnP, and no other manager was chosen."
        : `Your registry has no TypeScript ${NATIVE_API} for this Node.`;
      return {
        async *run(sandbox) {
          yield { ...withoutCommand(sandbox, "skipped"), name: NAME, note: problem, observation: { problem } };
        },
      };
    }
    // A lockfile from before this check need not have them.
    const nodeTypes = await nodeTypesFor({ ...context, resolveVersion: findVersion });
    return {
      files: [await probeFile("signatures")],
      tools: [compiler, ...(nodeTypes ? [nodeTypes] : [])],
      downloads: true,
      async *run(sandbox) {
        yield await compile({ types, compiler, nodeTypes }, last, sandbox, context);
      },
    };
  },
  compare: (ours) => seenIn(ours).broken ?? [],
  gains: (ours) => seenIn(ours).gained ?? [],
  summarise: (changes) => changes.filter(({ weight }) => weight !== "unlikely").map(inWords),
  review: (facts, projects, { changes }) => [
    ...causesOf(changes, facts),
    ...projects.flatMap((project) => notCompared(seenIn(project))),
  ],
});

function seenIn({ tests }: Pick<Release, "tests">): Observation {
  return (tests.find(({ suite }) => suite === "signatures")?.observation ?? {}) as Observation;
}

async function compile(
  { types, compiler, nodeTypes }: { types: LastTypes; compiler: Tool; nodeTypes?: Tool },
  last: ReadablePackage,
  sandbox: ProjectSandbox,
  { packed, project }: SuiteContext,
): Promise<Omit<TestResult, "suite">> {
  const failed = (problem: string, step = withoutCommand(sandbox, "skipped")): Omit<TestResult, "suite"> => ({
    ...step,
    name: NAME,
    status: "skipped",
    observation: { problem: sandbox.clean(problem) },
  });
  let modules = "";
  try {
    if (Object.keys(types.others).length > 0)
      modules = await sandbox.toolFolder({ packages: types.others, needsInstall: true });
  } catch (error) {
    if (!(error instanceof PkgtestError)) throw error;
    return failed(`The last release's dependencies could not be installed. ${messageOf(error).split("\n", 1)[0]}`);
  }
  const home = `${LAST_FOLDER}/node_modules/${packed.manifest.name}`;
  await sandbox.writeFiles([
    { path: `${LAST_FOLDER}/package.json`, contents: "{}" },
    ...[...types.files].map(([file, contents]) => ({ path: `${home}/${file}`, contents })),
  ]);
  const job: SignaturesJob = {
    packageName: packed.manifest.name,
    specifiers: types.specifiers,
    ...(await nativePathsOf(compiler, sandbox)),
    typeRoot: nodeTypes && `${await sandbox.toolFolder(nodeTypes)}/@types`,
    lastFolder: LAST_FOLDER,
    lastName: types.name,
    others: Object.fromEntries(Object.keys(types.others).map((name) => [name, `${modules}/${name}`])),
    shared: types.shared,
  };
  const timeoutMs = Math.max(project.entry.timeoutMs, TIMEOUT_MS);
  const { step, records } = await runProbe(sandbox, "signatures", {
    label: "signatures",
    job,
    timeoutMs,
    isBatch: true,
  });
  const seen = compared.safeParse(records[0]).data;
  if (!seen) return failed(`TypeScript could not finish. ${step.note ?? `Its log is ${step.log}.`}`, step);
  return { ...step, name: NAME, observation: { ...seen, broken: await withoutPhantoms(seen.broken, last) } };
}

/** Nobody can have used a function that was declared, and that the code never had. */
async function withoutPhantoms(all: Broken[], last: ReadablePackage): Promise<Broken[]> {
  const code = all.some(({ isInCode }) => isInCode)
    ? await last.read((file) => JAVASCRIPT.test(file), 32 * 2 ** 20)
    : new Map<string, Buffer>();
  const isThere = (name: string): boolean => {
    const word = new RegExp(`(?<![\\w$])${name.replace(/.*\./, "").replace(/\W/g, ".")}(?![\\w$])`);
    // A package may pass on what a dependency or an addon has, without naming it.
    return [...code.values()].some(
      (text) => word.test(text.toString()) || /export \* from ["'][^.]|\.node["']/.test(text.toString()),
    );
  };
  return all.map((each) =>
    each.isInCode && code.size > 0 && !/^(default)?$/.test(each.name) && !isThere(each.name)
      ? { ...each, weight: "unlikely" }
      : each,
  );
}
