// Makes the calls. A fault that is never the caller's is a failed test, and the rest is kept for the comparison.
import { groupBy } from "../../base/lists.js";
import { isRecord, stringsOf } from "../../base/records.js";
import type { TestResult, Use, Used } from "../../model/report.js";
import { type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import { clip } from "../../model/words.js";
import { exampleOf } from "../shared/uses/code.js";
import { outcomeOf } from "../shared/uses/outcome.js";
import type { Entry } from "../shared/uses/protocol.js";
import { type Ran, repeatUses, runAlone, runUses } from "../shared/uses/run-uses.js";
import type { CallsObservation } from "./observation.js";

type Test = Omit<TestResult, "suite">;

const LABEL = "calls";
const NAME = "call the exported functions";
/** Each is shown again in a process of its own. */
const MOST_FAULTS = 12;
/** More than the probe itself ever sends. */
const [MOST_SUSPECTS, LONGEST_CALL] = [2000, 2000];

export async function* makeCalls(
  context: SuiteContext,
  sandbox: ProjectSandbox,
  earlier: readonly TestResult[],
): AsyncGenerator<Test> {
  const { packed } = context;
  const { entries, leftOut, changed, allowed, hints } = await (await import("./choose.js")).chooseCalls(
    context,
    earlier,
  );
  if (entries.length === 0) return;
  const ran = await runUses(LABEL, allowed, { explore: { entries, changed, hints } }, sandbox, context);
  const faults = [...ran.used, ...(await suspectsIn(ran, entries, context, sandbox))].filter(
    ({ outcome }) => outcome.blame === "fault",
  );
  const firsts = groupBy(
    faults.sort((a, b) => a.use.example.length - b.use.example.length),
    ({ outcome }) => outcome.error?.message,
  ).map(([first]) => first);
  // A dependency's fault, or a package that consumers may bring, is news only if the last release got by.
  const isOwn = ({ outcome: { error } }: Used): boolean =>
    error?.problem?.type === "missing-file" ||
    (error?.problem?.type !== "missing-package" && error?.place?.package === packed.manifest.name);
  // An entry point that fails to load for that name has told of it.
  const thrown = new Set(
    earlier.flatMap(({ suite, error }) =>
      suite === "exports" && error?.name === "ReferenceError" ? error.message : [],
    ),
  );
  const own = firsts
    .filter(({ outcome }) => !thrown.has(outcome.error?.message ?? ""))
    .filter(isOwn)
    .slice(0, MOST_FAULTS)
    .map(({ use }): Use => ({ ...use, isTest: true }));
  const confirmed = (await runAlone(LABEL, own, sandbox, context)).filter(
    ({ used }) => used[0]?.outcome.blame === "fault",
  );
  yield* confirmed.map(testOfFault);

  const reach = reachOf(ran, leftOut);
  const uses = [
    ...ran.used.filter(({ outcome }) => outcome.blame !== "fault"),
    ...firsts.filter((each) => !isOwn(each)),
  ];
  if (reach.functions === 0 && ran.isWhole && uses.length === 0) return;
  const note = `${reach.called} of ${reach.functions} exported functions were called, in ${reach.calls} calls, and ${reach.returned} of them returned.`;
  yield { ...ran.result, name: NAME, note, observation: { reach } satisfies CallsObservation, uses };
}

export async function* repeatCalls(calls: Use[], context: SuiteContext, sandbox: ProjectSandbox): AsyncGenerator<Test> {
  yield* (
    await runAlone(
      LABEL,
      calls.filter(({ isTest }) => isTest),
      sandbox,
      context,
    )
  ).map(testOfFault);
  const ran = await repeatUses(
    LABEL,
    calls.filter(({ isTest }) => !isTest),
    sandbox,
    context,
  );
  yield { ...(ran[0]?.result ?? withoutCommand(sandbox, "passed")), name: NAME, uses: ran.flatMap(({ used }) => used) };
}

function testOfFault({ used, result }: Ran): Test {
  const { use, outcome } = used[0] as Used;
  return {
    ...result,
    name: `call ${clip(use.code.replace(/\s+/g, " "), 100)} of ${use.entry?.method} ${use.entry?.specifier}`,
    status: outcome.blame === "fault" ? "failed" : "passed",
    output: outcome.trace ?? "",
    error: outcome.error,
    observation: { called: use.name, example: use.example } satisfies CallsObservation,
    uses: used,
  };
}

/** The calls with stock arguments that threw what may be the package's own fault. */
async function suspectsIn(
  { records }: Ran,
  entries: Entry[],
  { packed }: SuiteContext,
  { clean }: ProjectSandbox,
): Promise<Used[]> {
  const used: Used[] = [];
  for (const { suspect, ending } of records.filter((record) => "suspect" in record).slice(0, MOST_SUSPECTS)) {
    const { name, code } = stringsOf(suspect);
    const { specifier, method, exported } = stringsOf(isRecord(suspect) ? suspect.entry : undefined);
    const entry =
      entries.find((each) => each.specifier === specifier) &&
      ({ specifier: String(specifier), method: method === "import" ? method : "require" } as const);
    if (!name || !code || !entry || name.length + code.length > LONGEST_CALL) continue;
    const use: Use = { kind: "call", name, code, example: exampleOf(entry, code), entry: { ...entry, exported } };
    used.push({ use, outcome: await outcomeOf(ending, code, packed, clean) });
  }
  return used;
}

function reachOf({ records, used }: Ran, entriesLeftOut: number): NonNullable<CallsObservation["reach"]> {
  const explored = records.filter((record) => "explored" in record);
  const started = new Set(records.flatMap(({ started }) => (Number(started) >= used.length ? [started] : [])));
  return {
    functions: Number(records.find((record) => "functions" in record)?.functions) || 0,
    called: started.size,
    returned: explored.filter(({ returned }) => returned).length,
    calls: explored.reduce((sum, { calls }) => sum + (Number(calls) || 0), used.length),
    entriesLeftOut,
    isCutShort: !records.some(({ done }) => done),
  };
}
