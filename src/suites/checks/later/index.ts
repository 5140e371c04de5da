// Looks for what a function would lack when it is called, which loading an entry point cannot show.
import { NEWER_METHODS } from "../../../model/node-methods.js";
import { binsOf } from "../../../model/package-files.js";
import type { TestResult } from "../../../model/report.js";
import type { StepResult, SuiteContext } from "../../suite.js";
import { isIgnored } from "../ignore.js";
import type { Load } from "../loads.js";
import { isForBrowsers, isForOtherRuntime } from "../subpath-names.js";
import { type Suspect, suspectsOf } from "./suspects.js";

/** What this project may lack. The probe has the last word on each module. */
export async function laterSuspects({ project, packed, ignore }: SuiteContext, loads: Load[]): Promise<Suspect[]> {
  if (ignore.includes("may-fail-later")) return [];
  const roots = [
    ...loads
      .filter(({ reach, subpath }) => reach !== "incidental" && !isForOtherRuntime(subpath) && !isForBrowsers(subpath))
      .map(({ subpath, target }) => ({ subject: subpath, file: target })),
    ...[...binsOf(packed.manifest, packed.files)].map(([subject, file]) => ({ subject, file })),
  ].filter(({ subject }) => !isIgnored(ignore, subject));
  const major = Number.parseInt(project.node, 10);
  const suspects = await suspectsOf(packed, roots);
  return suspects.filter(({ need }) => need.kind !== "method" || major < (NEWER_METHODS.get(need.name) ?? 0));
}

/** `unresolved` are the places, among the suspects, of the modules that the probe did not find. */
export function laterTests(suspects: Suspect[], unresolved: unknown[], result: StepResult): TestResult[] {
  return suspects.map(({ subject, file, need }, index) => {
    const test = { ...result, suite: "exports", name: `find ${need.name} for ${file}` } as const;
    if (need.kind === "module" && !unresolved.includes(index)) return test;
    return { ...test, status: "failed", detail: { subject, way: "later", target: file, need } };
  });
}
