// Where the package claims types, checks that TypeScript finds them for every entry point and that they compile.

import { subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { TestResult } from "../../model/report.js";
import { type PlannedSuite, type ProjectSandbox, type SuiteContext, silenced } from "../../model/suite.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { nativeApiFor } from "../shared/compilers.js";
import { loadsOf } from "../shared/loads.js";
import { offersIn } from "../shared/run-probe.js";
import { explainAgainstCode, oddities, testsAgainstCode } from "./against-code.js";
import { explainTypes } from "./causes.js";
import { type Compiled, compilerIn, internalError, type Program, resultOf, specifierFor } from "./compile.js";
import { firstPass } from "./first-pass.js";
import { typesFoundByLuck, undeclaredAmong } from "./found-by-luck.js";
import { absentAsText, errorAsText, typesIn, typesObservation } from "./observation.js";
import { explainOther } from "./other-causes.js";
import {
  cutShortAmong,
  forOtherCompilers,
  otherCompilersFor,
  otherModesOf,
  testOthers,
  titleOf,
} from "./other-settings.js";
import { MODE_NAMES } from "./protocol.js";
import { standsAlone, typesToRepeat } from "./same-types.js";
import { typesSettings } from "./settings.js";
import { addTypesOfPeers, compilerTool, typeToolRanges, typeToolsFor } from "./tools.js";
import { claimsTypes, typedEntriesOf } from "./typed-entries.js";

const KIND = "broken-types";

export const typesCheck = defineCheck({
  name: "types",
  suite: "types",
  order: 9,
  runsIn: "each-layout",
  kinds: { "types-differ": "types differ from the code" },
  shapes: { observation: typesObservation },
  settings: typesSettings,
  tools: typeToolRanges,
  plan,
  forLast: async (...sides) => ({ types: await typesToRepeat(...sides) }),
  explain(failure) {
    const { other, againstCode } = typesIn(failure.test);
    return againstCode ? explainAgainstCode(failure) : other ? explainOther(failure) : explainTypes(failure);
  },
  errorsOf(test) {
    const { errors, againstCode } = typesIn(test);
    return againstCode?.absent.map((name) => absentAsText(name, test)) ?? errors.map((each) => errorAsText(each, test));
  },
  movesErrors: true,
  review: (facts, projects) => [...oddities(facts, projects), ...typesFoundByLuck(facts, projects)],
});

async function plan(context: SuiteContext): Promise<PlannedSuite | undefined> {
  const { project, packed, ignore, platform, repeat } = context;
  const loads = await loadsOf(packed, { ...project, checkedAs: ["commonjs", "esm"] });
  if (!claimsTypes(packed, loads)) return undefined;
  if (ignore.includes(KIND)) {
    return {
      async *run(sandbox) {
        yield { ...silenced(sandbox, KIND), name: "types" };
      },
    };
  }

  const packageName = packed.manifest.name;
  const offered = [...project.checkedAs.map((type) => `nodenext-${type}` as const), "bundler" as const]
    .map((mode) => ({ mode, entries: typedEntriesOf(packed, loads, mode) }))
    .filter(({ entries }) => entries.length > 0);
  const targets = offered.flatMap(({ entries }) => entries.map(({ target }) => target));
  // In the plan file of an early release, no project is the main one.
  if (offered.length === 0 || (project.isMain === false && (await standsAlone(packed, targets)))) return undefined;
  const usual: Program[] = offered
    .map(({ mode, entries }) => ({ mode, entries: entries.filter(({ subpath }) => !lineThatIgnores(ignore, subpath)) }))
    .filter(({ entries }) => entries.length > 0);
  const { typescript, nodeTypes, ofPeers } = await typeToolsFor(context);
  const compilers = project.isMain ? await otherCompilersFor(context) : [];
  const commonJs = loads
    .filter(({ method, format }) => method === "require" && format === "commonjs")
    .map((load) => specifierFor(packageName, load));

  const cutShort = project.isMain ? cutShortAmong(usual) : [];
  const taken = repeat?.types?.tests;
  if (taken) {
    return {
      cutShort,
      async *run(sandbox, earlier) {
        yield* taken;
        if (project.isMain) yield* testsAgainstCode(taken, packageName, earlier, sandbox);
      },
    };
  }
  // Where ours fails, only the same compiler can tell whether the last release did.
  const api = repeat?.types?.hasErrors ? undefined : await nativeApiFor(context);
  const others = compilers.map(({ version }) => version);

  async function* run(
    sandbox: ProjectSandbox,
    earlier: readonly TestResult[],
  ): AsyncGenerator<Omit<TestResult, "suite">> {
    const installed = await addTypesOfPeers(sandbox, ofPeers);
    if (installed?.status === "failed") throw internalError("The types of the peers could not be installed", installed);
    const compiler = compilerIn(sandbox, context, { nodeTypes, commonJs });
    const otherModes = project.isMain ? otherModesOf(usual, project) : [];
    const shortened = forOtherCompilers(usual);
    const first = await firstPass({ usual, otherModes, shortened, typescript, others, api }, compiler);
    const nameOf = ({ specifier, mode }: Pick<Compiled, "specifier" | "mode">): string =>
      `types of ${specifier} under ${MODE_NAMES[mode]}`;
    const tests = first.compiled.map((each) => {
      const { declared, unusableDefault } = each.exported;
      const isPassed = each.errors.length === 0;
      const offers = isPassed ? offersIn(each.exported) : undefined;
      const undeclared = undeclaredAmong(each, packed.manifest, Object.keys(project.entry.additionalDependencies));
      const onlyWith = first.isOnlyInUsual && !isPassed ? titleOf(typescript) : undefined;
      const result = resultOf(each, sandbox, { undeclared, onlyWith });
      return {
        ...result,
        name: nameOf(each),
        subject: subjectOf(each.entry),
        offers,
        promised: { declared, unusableDefault },
      };
    });
    yield* tests;
    for (const { mode, entries } of offered) {
      for (const entry of entries) {
        const line = lineThatIgnores(ignore, entry.subpath);
        const name = nameOf({ specifier: specifierFor(packageName, entry), mode });
        if (line) yield { ...silenced(sandbox, line), name, subject: subjectOf(entry) };
      }
    }
    if (!project.isMain) return;
    yield* testsAgainstCode(tests, packageName, earlier, sandbox);
    yield* testOthers({ ...first, shortened, typescript, compilers, compiler }, context, sandbox);
  }

  return {
    files: await Promise.all(["types", "native-types", "quick-types"].map(probeFile)),
    tools: [
      ...[typescript, ...others].map((version) => compilerTool(version, platform)),
      ...[nodeTypes ?? [], api ?? []].flat(),
    ],
    downloads: true,
    cutShort,
    run,
  };
}
