// Holds the declarations against what loading each entry point really gave.
import { isRecord } from "../../base/records.js";
import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import type { Offers, PackageFacts, ProjectResult, TestResult } from "../../model/report.js";
import { type ProjectSandbox, withoutCommand } from "../../model/suite.js";
import { clip, subjectInWords } from "../../model/words.js";
import { specifierFor } from "./compile.js";
import { absentAsText, type TypesObservation, typesIn, unusableDefault } from "./observation.js";

type AgainstCode = NonNullable<TypesObservation["againstCode"]>;

/** Consumers can work round each of these, and many have had to. */
const ODDITIES: Record<AgainstCode["oddities"][number], [message: (subpaths: string) => string, fix: string]> = {
  "commonjs-types": [
    (subpaths) =>
      `the types for an import of ${subpaths} describe CommonJS, but the code is an ES module, so TypeScript may misread its default export`,
    'put a .d.mts file beside each ES module, and give "import" and "require" a "types" condition each',
  ],
  "unseen-names": [
    (subpaths) =>
      `TypeScript allows named imports from ${subpaths}, but Node cannot see all those names in its CommonJS, so only require and the default import have them`,
    'assign each name as "exports.name = …", or add an ES module under the "import" condition',
  ],
  "nested-default": [
    (subpaths) =>
      `the default export of ${subpaths} is one level down when Node imports its CommonJS, as value.default, and bundlers give it directly`,
    'assign it to module.exports as well, or add an ES module under the "import" condition',
  ],
  "no-export-equals": [
    (subpaths) => `require gives a function for ${subpaths}, but the types declare only a default export`,
    'declare it with "export =" in the types for CommonJS',
  ],
};

/** The reasons for which a default export may be of no use, the likeliest first. */
const OF_A_DEFAULT: AgainstCode["oddities"] = ["commonjs-types", "nested-default", "no-export-equals"];

/** One test for each way in which an entry point was both compiled and loaded. */
export function* testsAgainstCode(
  compiled: Omit<TestResult, "suite">[],
  packageName: string,
  earlier: readonly TestResult[],
  sandbox: ProjectSandbox,
): Generator<Omit<TestResult, "suite">> {
  const loaded = new Map(earlier.map(({ subject, offers }) => [`${offers?.via} ${subject?.id}`, offers]));
  for (const test of compiled) {
    const [{ mode }, { subject }, exported] = [typesIn(test), test, test.promised];
    if (!subject || !exported) continue;
    const via = mode === "nodenext-esm" ? "import" : "require";
    const offers = loaded.get(`${via} ${subject.id}`);
    if (mode === "bundler" || !offers || offers.isPartial || !isRecord(exported.declared)) continue;
    const againstCode = compare(exported.declared, offers, loaded.get(`require ${subject.id}`));
    const { absent } = againstCode;
    // Where the code has no default export at all, that is the finding.
    if (offers.names.includes("default"))
      againstCode.unusableDefault = unusableDefault.safeParse(exported.unusableDefault).data;
    const output = absent.length > 0 ? `Declared, and undefined under ${via}: ${absent.join(", ")}` : "";
    yield {
      ...withoutCommand(sandbox, absent.length > 0 ? "failed" : "passed", output),
      name: `types of ${specifierFor(packageName, { subpath: subject.id })} match what ${via} gives`,
      subject,
      observation: { mode, errors: [], againstCode } satisfies TypesObservation,
    };
  }
}

function compare(declared: Record<string, unknown>, offers: Offers, required: Offers | undefined): AgainstCode {
  const values = [declared.values ?? []].flat().map(String);
  const lackedBy = ({ names, inherited = [] }: Offers): string[] => {
    const present = new Set([...names, ...inherited]);
    return values.filter((name) => !present.has(name));
  };
  const hasDefault = values.includes("default") && !declared.hasExportEquals;
  // Node finds the names of CommonJS by reading it. Those that it misses are still there, which `require` shows.
  const isCommonJsImport = offers.isDefaultInvented;
  const absent = isCommonJsImport ? [] : lackedBy(offers).filter((name) => name !== "default" || hasDefault);
  const found = {
    "commonjs-types": offers.via === "import" && !isCommonJsImport && !declared.isEsm,
    "unseen-names": isCommonJsImport && required && lackedBy(offers).some((name) => !lackedBy(required).includes(name)),
    "nested-default": isCommonJsImport && hasDefault && required?.names.includes("default") && !required.isCallable,
    "no-export-equals": offers.via === "require" && offers.isCallable && hasDefault && !absent.includes("default"),
  };
  const oddities = (Object.keys(found) as AgainstCode["oddities"]).filter((name) => found[name]);
  const alsoTypes = absent.filter((name) => name !== "default" && [declared.alsoTypes].flat().includes(name));
  return { absent, alsoTypes, oddities };
}

export function explainAgainstCode({ test }: Failure): Cause[] {
  const { mode, againstCode } = typesIn(test);
  const id = test.subject?.id ?? ".";
  return (againstCode?.absent ?? []).map((name): Cause => {
    const base = {
      kind: "types-differ",
      level: "warning" as const,
      audience: { breaks: "TypeScript" },
      errors: [absentAsText(name, test)],
    };
    if (name === "default" && mode === "nodenext-commonjs") {
      return {
        ...base,
        fault: `declared default ${id}`,
        group: "declared default",
        item: subjectInWords(id),
        message: (subpaths) =>
          `the types of ${subpaths} declare a default export, but the code has none: it assigns to module.exports`,
        fix: 'write "export =" in place of "export default" in the types for CommonJS',
      };
    }
    if (againstCode?.alsoTypes?.includes(name)) {
      return {
        ...base,
        level: "note",
        fault: `declared ${name}`,
        group: "declared class",
        item: name,
        message: (names) =>
          `the types export ${names} as a class or a namespace, and the code does not, so it works only as a type`,
        fix: 'mark it with "export type", or export it from the code',
      };
    }
    return {
      ...base,
      fault: `declared ${name}`,
      group: "declared and absent",
      item: name,
      audience: { breaks: `TypeScript code that imports ${subjectInWords(id)}` },
      message: (names) =>
        `the types declare ${names}, which the code does not export, so an import that compiles fails when it runs`,
      fix: 'export it from the code, or mark it with "export type", or make the enum a const enum',
    };
  });
}

export function oddities(_facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  return projects.flatMap((project) => {
    const seen = project.tests.flatMap((test) => {
      const againstCode = test.suite === "types" && typesIn(test).againstCode;
      return againstCode ? [{ id: test.subject?.id ?? ".", ...againstCode }] : [];
    });
    const all = seen.flatMap(({ id, oddities: names }) => names.map((oddity) => ({ id, oddity })));
    const proofs = new Map(seen.flatMap(({ id, unusableDefault: proof }) => (proof ? [[id, proof] as const] : [])));
    const explains = ({ id, oddity }: (typeof all)[number]): boolean =>
      proofs.has(id) &&
      oddity === OF_A_DEFAULT.find((name) => all.some((each) => each.id === id && each.oddity === name));
    const proved = new Set(all.filter(explains).map(({ oddity }) => oddity));
    return all.map((each): ReviewedCause => {
      const { id, oddity } = each;
      const [message, fix] = ODDITIES[oddity];
      const base = { kind: "types-differ", fault: `${oddity} ${id}`, group: oddity, fix, projects: [project] };
      if (!proved.has(oddity))
        return { ...base, level: "note", item: subjectInWords(id), message, audience: { breaks: "" } };
      const proof = explains(each) ? proofs.get(id) : undefined;
      return {
        ...base,
        level: "warning",
        hashedAs: "note",
        secondary: !proof,
        item: proof && subjectInWords(id),
        message: (subpaths) =>
          `the default export of ${subpaths} cannot be used from an ES module under "module": "nodenext", since the types describe CommonJS: ${clip(proof?.error ?? "")}`,
        example: proof?.example,
        audience: { breaks: 'TypeScript in an ES module, with "module": "nodenext" or "node16"' },
      };
    });
  });
}
