// Reads the code for what no call has reached: a name that is not defined, a file that is not packed, a package that is not declared.
import type { Cause, Failure } from "../../causes/cause.js";
import { ownFaultOf } from "../../causes/never-the-caller.js";
import { isAdapterFor } from "../../causes/undeclared-dependency.js";
import type { ObservedError, TestResult } from "../../model/report.js";
import { withoutCommand } from "../../model/suite.js";
import { defineCheck } from "../check.js";
import { type Lack, lack } from "./lack.js";

const MOST_TOLD = 50;

export const referencesCheck = defineCheck({
  name: "references",
  suite: "references",
  order: 2,
  runsIn: "main-project",
  kinds: {},
  shapes: { observation: lack },
  async plan(context) {
    const { lacks, cutShort } = await (await import("./read.js")).lacksOf(context);
    const { name: packageName } = context.packed.manifest;
    if (lacks.length + cutShort.length === 0) return undefined;
    return {
      cutShort:
        lacks.length > MOST_TOLD
          ? [...cutShort, `Only the first ${MOST_TOLD} undefined names and missing files are reported.`]
          : cutShort,
      async *run(sandbox, earlier) {
        const thrown = earlier.flatMap(({ error }) => error ?? []);
        for (const { subject, ...each } of lacks.slice(0, MOST_TOLD)) {
          const isTold =
            each.type === "name" && thrown.some(({ message }) => message.startsWith(`${each.name} is not defined`));
          if (isTold || (each.type === "package" && isAdapterFor(each.name, { subject } as TestResult))) continue;
          const error = errorOf(each, packageName);
          yield {
            ...withoutCommand(sandbox, "failed"),
            name: `find ${each.name} for ${each.file}`,
            error,
            observation: each,
          };
        }
      },
    };
  },
  explain: (failure) => [explain(failure)],
});

/** What the code would throw if it ran. */
function errorOf({ type, name, file }: Lack, packageName: string): ObservedError {
  const place = { package: packageName, file };
  if (type === "package")
    return {
      name: "Error",
      message: `Cannot find package '${name}'`,
      place,
      problem: { type: "missing-package", name, specifier: name, importer: place },
    };
  if (type === "read")
    return {
      name: "Error",
      message: `No such file: ${name}`,
      place,
      problem: { type: "missing-file", place: { ...place, file: name }, by: "fs", importer: place },
    };
  const isOfCommonJs = /^(require|module|exports|__dirname|__filename)$/.test(name);
  const problem = isOfCommonJs
    ? ({ type: "commonjs-in-esm", uses: name.startsWith("__") ? "paths" : "exports" } as const)
    : ({ type: "missing-global", name } as const);
  return { name: "ReferenceError", message: `${name} is not defined`, place, problem };
}

function explain({ test, facts }: Failure): Cause {
  const { file, line, isNew } = test.observation as Lack;
  const error = test.error as ObservedError;
  const cause = ownFaultOf({ ...error, place: { package: facts.name, file: `${file}:${line}` } }, facts);
  // A call that shows it speaks for both.
  const audience = { breaks: "" };
  return { ...cause, audience, secondary: true, ...(isNew ? { circumstance: "new-in-code" } : { level: "warning" }) };
}
