// Where the package claims types, checks that TypeScript finds them for every entry point and that they compile.

import { subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { TestResult } from "../../model/report.js";
import { type PlannedSuite, type ProjectSandbox, type SuiteContext, silenced } from "../../model/suite.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { loadsOf } from "../shared/loads.js";
import { offersIn } from "../shared/run-probe.js";
import { explainAgainstCode, oddities, testsAgainstCode } from "./against-code.js";
import { explainTypes } from "./causes.js";
import { compilerIn, internalError, type Program, resultOf, specifierFor } from "./compile.js";
import { typesFoundByLuck, undeclaredAmong } from "./found-by-luck.js";
import { absentAsText, errorAsText, typesIn, typesObservation } from "./observation.js";
import { explainOther } from "./other-causes.js";
import { cutShortAmong, otherCompilersFor, otherModesOf, testOthers } from "./other-settings.js";
import { MODE_NAMES } from "./protocol.js";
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
  const { project, packed, ignore, platform } = context;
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
  if (offered.length === 0) return undefined;
  const usual: Program[] = offered
    .map(({ mode, entries }) => ({ mode, entries: entries.filter(({ subpath }) => !lineThatIgnores(ignore, subpath)) }))
    .filter(({ entries }) => entries.length > 0);
  const { typescript, nodeTypes, ofPeers } = await typeToolsFor(context);
  const compilers = project.isMain ? await otherCompilersFor(context) : [];
  const commonJs = loads
    .filter(({ method, format }) => method === "require" && format === "commonjs")
    .map((load) => specifierFor(packageName, load));

  const versions = [typescript, ...compilers.map(({ version }) => version)];

  async function* run(
    sandbox: ProjectSandbox,
    earlier: readonly TestResult[],
  ): AsyncGenerator<Omit<TestResult, "suite">> {
    const installed = await addTypesOfPeers(sandbox, ofPeers);
    if (installed?.status === "failed") throw internalError("The types of the peers could not be installed", installed);
    const compile = compilerIn(sandbox, context, { nodeTypes, commonJs });
    const all = await compile(typescript, [...usual, ...(project.isMain ? otherModesOf(usual, project) : [])]);
    const compiled = all.filter(({ mode }) => usual.some((program) => program.mode === mode));
    const nameOf = ({ specifier, mode }: Pick<(typeof all)[number], "specifier" | "mode">): string =>
      `types of ${specifier} under ${MODE_NAMES[mode]}`;
    for (const each of compiled) {
      const offers = each.errors.length === 0 ? offersIn(each.exported) : undefined;
      const undeclared = undeclaredAmong(each, packed.manifest, Object.keys(project.entry.additionalDependencies));
      yield { ...resultOf(each, sandbox, { undeclared }), name: nameOf(each), subject: subjectOf(each.entry), offers };
    }
    for (const { mode, entries } of offered) {
      for (const entry of entries) {
        const line = lineThatIgnores(ignore, entry.subpath);
        const name = nameOf({ specifier: specifierFor(packageName, entry), mode });
        if (line) yield { ...silenced(sandbox, line), name, subject: subjectOf(entry) };
      }
    }
    if (!project.isMain) return;
    yield* testsAgainstCode(compiled, earlier, sandbox);
    const ofOtherModes = all.filter((each) => !compiled.includes(each));
    yield* testOthers({ usual, compiled, ofOtherModes, typescript, compilers, compile }, context, sandbox);
  }

  return {
    files: await Promise.all(["types", "native-types"].map(probeFile)),
    tools: [...versions.map((version) => compilerTool(version, platform)), ...(nodeTypes ? [nodeTypes] : [])],
    downloads: true,
    cutShort: project.isMain ? cutShortAmong(usual) : [],
    run,
  };
}
