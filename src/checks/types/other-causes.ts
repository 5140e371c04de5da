// Why the types fail with a setting or a compiler beside the usual ones.

import { groupBy } from "../../base/lists.js";
import { oncePer } from "../../base/memoize.js";
import { type Cause, type Failure, workedBefore } from "../../causes/cause.js";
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

export function explainOther(failure: Failure): Cause[] {
  const { test, facts } = failure;
  const { errors, other, mode } = typesIn(test);
  const { title = "", isConfigured, oldestWorking } = other ?? {};
  const id = test.subject?.id ?? ".";
  const isCompiler = title !== MODE_NAMES[mode];
  const setting = isCompiler ? title : `"moduleResolution": "${mode.replace(/-.*/, "")}"`;
  const isNewest = Number.parseInt(title.replace(/\D+/, ""), 10) >= 6;
  const fix = FIXES[isCompiler ? (isNewest ? "newest" : "old") : mode === "node10" ? mode : "node16"];
  const oldest = oldestWorking ? `; the oldest that works is TypeScript ${oldestWorking}` : "";
  const isPromised = isConfigured || (workedBefore(failure) && facts.comparison?.bump !== "major");
  return errors.slice(0, 1).map(({ file, code, message }): Cause => {
    const base = {
      kind: "broken-types",
      fault: `types with ${isNewest ? "the newest TypeScript" : title} ${file ?? id} ${code}`,
      level: isConfigured ? undefined : ("note" as const),
      audience: { breaks: title, works: workingIn(failure.project) },
    };
    if (isPromised) {
      return {
        ...base,
        group: `types with ${setting}`,
        item: subjectInWords(id),
        message: (subpaths) =>
          `the types of ${subpaths} do not compile with ${setting}${oldest}: ${file ? `${file}: ` : ""}TS${code}: ${clip(message)}`,
        fix,
      };
    }
    return {
      ...base,
      group: "types with other settings",
      item: oldestWorking ? `TypeScript before ${oldestWorking}` : setting,
      message: (settings) => `some of the types do not compile with ${settings}`,
      fix: "nothing, if the README says what they need; checks.typescript and checks.moduleResolution make such a setting a promise",
    };
  });
}

/** The settings and compilers with which every entry point compiles. */
const workingIn = oncePer((project: ProjectResult): string => {
  const tests = project.tests.filter(
    (test) => test.suite === "types" && test.observation && !typesIn(test).againstCode,
  );
  const titled = tests.map((test) => ({ test, title: typesIn(test).other?.title ?? MODE_NAMES[typesIn(test).mode] }));
  return listOf(
    groupBy(titled, ({ title }) => title.replace(/ \(.*/, ""))
      .filter((group) => group.every(({ test }) => test.status === "passed"))
      .map(([{ title }]) => title.replace(/ \(.*/, "")),
  );
});
