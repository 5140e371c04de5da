// Chooses the entry points to call, and the calls that both releases will get.
import { groupBy } from "../../base/lists.js";
import { specifierOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import { binsOf, DECLARATION } from "../../model/package-files.js";
import type { TestResult, Use } from "../../model/report.js";
import type { ReadablePackage, SuiteContext } from "../../model/suite.js";
import { changedCode } from "../shared/changed-code.js";
import { snippetsIn } from "../shared/examples/index.js";
import { loadsOf } from "../shared/loads.js";
import type { Entry } from "../shared/uses/protocol.js";
import { asUse, type Call } from "./call.js";
import { documentedCalls } from "./documented-calls.js";
import { typedCalls } from "./typed-calls.js";
import { inTurn } from "./values.js";

const MOST_ENTRIES = 60;
const MOST_TYPED = 1200;
const MOST_DOCUMENTED = 400;

export interface Chosen {
  entries: Entry[];
  /** How many more entry points there are. */
  leftOut: number;
  changed: string[];
  /** Those that a consumer of the last release was allowed to make, in an order that no edit changes. */
  allowed: Use[];
  /** Those that only the new docs make. */
  hints: Use[];
}

export async function chooseCalls(context: SuiteContext, earlier: readonly TestResult[]): Promise<Chosen> {
  const { packed, last } = context;
  const changed = last && (await changedCode(packed, last));
  const all = await entriesOf(context, earlier, changed?.files);
  const entries = all.slice(0, MOST_ENTRIES).map(({ entry }) => entry);
  const isCalled = ({ entry }: Call): boolean => entries.some(({ specifier }) => specifier === entry.specifier);
  const isChanged = ({ path }: Call): boolean => path.some((name) => changed?.names.has(name));
  const documented = async (release: ReadablePackage): Promise<Use[]> => {
    const uses: Use[] = [];
    for (const where of ["README", "comments"] as const) {
      const calls = (await snippetsIn(release, where, earlier))
        .flatMap((each) => documentedCalls(each, packed.manifest.name))
        .filter(isCalled);
      uses.push(...calls.sort((a, b) => Number(isChanged(b)) - Number(isChanged(a))).map((call) => asUse(call, where)));
    }
    return withoutRepeats(uses).slice(0, MOST_DOCUMENTED);
  };

  // What only the new release allows may rightly do something else than it did.
  const declaring = last?.files.some((file) => DECLARATION.test(file)) ? last : packed;
  const lists = await typedCalls(declaring, entries);
  const [first, rest] = [true, false].map((wanted) =>
    inTurn(
      lists.filter((list) => list.some(isChanged) === wanted),
      MOST_TYPED,
    ),
  );
  const typed = [
    ...(first ?? []).slice(0, MOST_TYPED * 0.75),
    ...(rest ?? []),
    ...(first ?? []).slice(MOST_TYPED * 0.75),
  ].slice(0, MOST_TYPED);
  const allowed = withoutRepeats([
    ...(await documented(last ?? packed)),
    ...typed.map((call) => asUse(call, "declarations")),
  ]);
  const known = new Set(allowed.map(({ example }) => example));
  return {
    entries,
    leftOut: new Set(all.slice(MOST_ENTRIES).map(({ entry }) => entry.specifier)).size,
    changed: [
      ...(changed?.names ?? []),
      ...all.flatMap(({ entry, isChanged }) =>
        isChanged && entry.specifier !== packed.manifest.name ? entry.specifier : [],
      ),
    ],
    allowed: allowed.sort((a, b) => (a.example < b.example ? -1 : 1)),
    hints: last ? (await documented(packed)).filter(({ example }) => !known.has(example)) : [],
  };
}

/** Each file once: the main entry point, and then those that have changed. */
async function entriesOf(
  { packed, project, ignore }: SuiteContext,
  earlier: readonly TestResult[],
  changed: ReadonlySet<string> = new Set(),
): Promise<{ entry: Entry; isChanged: boolean }[]> {
  const { manifest, files } = packed;
  const commands = new Set(binsOf(manifest, files).values());
  const broken = new Set(earlier.flatMap(({ status, name }) => (status === "failed" ? name : [])));
  const loads = (await loadsOf(packed, project))
    .map((load) => ({ ...load, specifier: specifierOf(manifest.name, load.subpath) }))
    .filter(
      ({ role, target, isInternal }) =>
        role !== "incidental" && !isInternal && !target.endsWith(".json") && !commands.has(target),
    )
    .filter(
      ({ method, specifier, subpath }) => !broken.has(`${method} ${specifier}`) && !lineThatIgnores(ignore, subpath),
    );
  const rank = ({ role, target }: (typeof loads)[number]): number =>
    role === "root" ? 0 : changed.has(target) ? 1 : 2;
  return groupBy(loads, ({ target }) => target)
    .map((same) => same.find(({ method, format }) => (method === "import") === (format === "esm")) ?? same[0])
    .sort((a, b) => rank(a) - rank(b))
    .map(({ specifier, method, target }) => ({ entry: { specifier, method }, isChanged: changed.has(target) }));
}

function withoutRepeats(uses: Use[]): Use[] {
  return groupBy(uses, ({ example }) => example).map(([first]) => first);
}
