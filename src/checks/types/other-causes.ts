// Why the types fail with a setting or a compiler beside the usual ones.

import { groupBy } from "../../base/lists.js";
import { oncePer } from "../../base/memoize.js";
import { type Cause, type Failure, isRegression } from "../../causes/cause.js";
import type { ProjectResult } from "../../model/report.js";
import { clip, listOf, subjectInWords } from "../../model/words.js";
import { typesIn } from "./observation.js";
import { MODE_NAMES } from "./protocol.js";

const FIXES = {
  node10:
    'name the declarations in "types", and those of subpaths in "typesVersions", since node10 does not read "exports"',
  node16:
    'give "import" and "require" declarations of their own format, and do not import an ES module from a .d.cts file',
  old: "keep what newer compilers brought out of the declarations, or say in the README which TypeScript they need",
  newest: 'build once with the newest TypeScript and "skipLibCheck": false, and fix what shows',
};

const TO_MAKE_IT_AN_ERROR =
  "To make this an error, list what you support in checks.typescript or checks.moduleResolution";

export function explainOther(failure: Failure): Cause[] {
  const { test } = failure;
  const { errors, other, mode } = typesIn(test);
  const { title = "", isConfigured, oldestWorking } = other ?? {};
  const id = test.subject?.id ?? ".";
  if (other?.needsNodeTypes) {
    return errors.slice(0, 1).map(({ file = id, code, message }) => ({
      kind: "broken-types",
      fault: `needs Node's types ${file}`,
      group: "needs Node's types",
      level: "note",
      isUnpromised: true,
      item: file,
      message: (files) =>
        `${files} can be compiled only with Node's types, which TypeScript 6 and later no longer load by default: TS${code}: ${clip(message, 60)}`,
      fix: 'start the source with /// <reference types="node" preserve="true" />, or say in your README that consumers need "types": ["node"]',
      audience: { breaks: 'TypeScript 6 and later, without "types": ["node"]' },
    }));
  }
  const isCompiler = title !== MODE_NAMES[mode];
  const setting = isCompiler ? title : `"moduleResolution": "${mode.replace(/-.*/, "")}"`;
  const isNewest = Number.parseInt(title.replace(/\D+/, ""), 10) >= 6;
  const fix = FIXES[isCompiler ? (isNewest ? "newest" : "old") : mode === "node10" ? mode : "node16"];
  const oldest = oldestWorking ? `; the oldest that works is TypeScript ${oldestWorking}` : "";
  const isToldInFull = isConfigured || isRegression(failure);
  return errors.slice(0, 1).map(({ file, code, message }): Cause => {
    const base = {
      kind: "broken-types",
      fault: `types with ${isNewest ? "the newest TypeScript" : title} ${file ?? id} ${code}`,
      level: isConfigured ? undefined : ("note" as const),
      isUnpromised: !isConfigured,
      audience: { breaks: title, works: workingIn(failure.project) },
    };
    if (isToldInFull) {
      return {
        ...base,
        group: `types with ${setting}`,
        item: subjectInWords(id),
        message: (subpaths) =>
          `the types of ${subpaths} do not compile with ${setting}${oldest}: ${file ? `${file}: ` : ""}TS${code}: ${clip(message)}`,
        fix: isConfigured ? fix : `${fix}. ${TO_MAKE_IT_AN_ERROR}`,
      };
    }
    return {
      ...base,
      group: "types with other settings",
      item: oldestWorking ? `TypeScript before ${oldestWorking}` : setting,
      message: (settings) =>
        `some of the types do not compile with ${settings}. With ${setting}, the first error is ${file ? `in ${file}: ` : ""}TS${code}: ${clip(message, 160)}`,
      fix: `say in your README which TypeScript and settings the types need. ${TO_MAKE_IT_AN_ERROR}`,
    };
  });
}

/** The settings and compilers with which every entry point compiles. */
const workingIn = oncePer((project: ProjectResult): string => {
  const tests = project.tests.filter(
    (test) =>
      test.suite === "types" && test.observation && !typesIn(test).againstCode && !typesIn(test).other?.needsNodeTypes,
  );
  const titled = tests.map((test) => ({ test, title: typesIn(test).other?.title ?? MODE_NAMES[typesIn(test).mode] }));
  return listOf(
    groupBy(titled, ({ title }) => title.replace(/ \(.*/, ""))
      .filter((group) => group.every(({ test }) => test.status === "passed"))
      .map(([{ title }]) => title.replace(/ \(.*/, "")),
  );
});
