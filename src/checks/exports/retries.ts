// Tries each failed load again with one thing changed. Only this can show that it lacks no more than that thing.
import { pathToFileURL } from "node:url";
import { groupBy } from "../../base/lists.js";
import { allTargets, pickTarget, subpathsOf } from "../../model/exports-map.js";
import { binsOf } from "../../model/package-files.js";
import type { ObservedError, Retry } from "../../model/report.js";
import { PROBE_FOLDER, SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, SuiteContext } from "../../model/suite.js";
import { framesIn } from "../../observe/places.js";
import { probeFile } from "../../runners/probe-file.js";
import { isStuck, type Loaded, runLoads } from "../shared/loading/loader.js";
import type { LoadRequest, Setting } from "../shared/loading/protocol.js";
import { type Load, requestFor } from "../shared/loads.js";
import type { Need } from "./observation.js";

export interface FailedLoad extends Loaded {
  load: Load;
  onlyThrows?: boolean;
  onlyCalls?: boolean;
  /** Added to here. */
  retries: Retry[];
}

/** Where code ran and stumbled. A file that is missing or does not parse is so whatever else is there. */
const STUMBLES = [undefined, "missing-global", "missing-method", "undefined-value"];
const MOST_WITH_OWN_COMMAND = 12;
const OWN_COMMAND_MS = 20_000;

/** `root` is a load of the package's root that passed. */
export async function tryAgain(
  sandbox: ProjectSandbox,
  { project, packed }: SuiteContext,
  failed: FailedLoad[],
  root: Load | undefined,
): Promise<void> {
  const { name: packageName, exports, peerDependencies } = packed.manifest;
  const requestOf = (load: Load): LoadRequest => requestFor(packageName, load);
  const promised = failed.filter(({ load, result }) => load.role !== "incidental" && !isStuck(result));
  const open = (): FailedLoad[] =>
    promised.filter(
      ({ result, retries }) =>
        STUMBLES.includes(result.error?.problem?.type) && !retries.some((each) => each.confirmed),
    );
  const attempt = async (
    need: Need,
    loads: FailedLoad[],
    setting: Setting,
    request = ({ load }: FailedLoad): LoadRequest => requestOf(load),
    confirms = (again: Loaded, _first: FailedLoad): boolean => again.result.status === "passed",
  ): Promise<void> => {
    if (loads.length === 0) return;
    if (setting.dom) await sandbox.writeFiles([await probeFile("dom")]);
    const waiting = [...loads];
    const options = { ...setting, packageName, timeoutMs: project.entry.timeoutMs };
    for await (const again of runLoads(sandbox, loads.map(request), options)) {
      const first = waiting.shift();
      first?.retries.push({ with: need, confirmed: confirms(again, first) });
    }
  };

  await attempt(
    "peer-alone",
    peerDependencies ? promised.filter((each) => foreignFileOf(each, packageName)) : [],
    {},
    (each) => ({ method: each.load.method, specifier: foreignFileOf(each, packageName) ?? "" }),
    ({ result: { error } }, { result }) =>
      JSON.stringify([error?.place, error?.message]) === JSON.stringify([result.error?.place, result.error?.message]),
  );
  const subpaths = (): FailedLoad[] => open().filter(({ load }) => load.role !== "root");
  // What still fails once the root has cured the first error is what a consumer meets, so it takes that error's place.
  const afterRoot = new Set<FailedLoad>();
  if (root) {
    await attempt("root-first", subpaths(), { first: requestOf(root) }, undefined, (again, first) => {
      const { status, error } = again.result;
      if (error?.problem && error.message !== first.result.error?.message) afterRoot.add(Object.assign(first, again));
      return status === "passed";
    });
  }

  // A file that "exports" picks for Node is meant to work there, unless it refuses with an error of its own.
  const mayNeedDom = ({ load, result, onlyThrows }: FailedLoad): boolean =>
    !onlyThrows && (!load.conditions.includes("node") || result.error?.name === "Error");
  const withLacked = ({ load, result }: FailedLoad): LoadRequest => ({
    ...requestOf(load),
    lacked: lackedBy(result.error),
  });
  for (const loads of groupBy(open().filter(mayNeedDom), (each) => String(afterRoot.has(each)))) {
    const first = root && afterRoot.has(loads[0]) ? requestOf(root) : undefined;
    await attempt("dom", loads, { dom: true, first }, withLacked);
  }
  const domRoot = failed.find(({ load, retries }) => load.role === "root" && retries.some((each) => each.confirmed));
  if (domRoot?.retries.at(-1)?.with === "dom")
    await attempt("dom", subpaths(), { dom: true, first: requestOf(domRoot.load) });

  // Another condition may lead to another build, and that says nothing of this one unless this one is only a refusal.
  const conditionsFor = ({ load, result, onlyThrows, onlyCalls }: FailedLoad): string[] => {
    const value = subpathsOf(exports).get(load.key);
    const isOwnError =
      result.error?.name === "Error" && !result.error.code && result.error.place?.package === packageName;
    if (onlyThrows || (onlyCalls && isOwnError && load.role !== "root" && !load.conditions.includes("node")))
      return allTargets(value).flatMap(({ conditions }) => conditions.filter((each) => !STANDARD.test(each)));
    const [plain, other] = [[], ["react-server"]].map(
      (more) => pickTarget(value, ["node", load.method, ...more])?.path,
    );
    return plain === other ? ["react-server"] : [];
  };
  for (const loads of groupBy(open(), (each) => String(conditionsFor(each)))) {
    for (const condition of new Set(conditionsFor(loads[0]))) {
      const left = loads.filter(({ retries }) => !retries.some((each) => each.confirmed));
      await attempt("condition", left, { conditions: [condition] });
    }
  }

  // A test runner's root ends any process that its own command did not start.
  const [bin] = binsOf(packed.manifest, packed.files).keys();
  if (!bin || !open().some(({ load }) => load.role === "root")) return;
  for (const { load, retries } of open().slice(0, MOST_WITH_OWN_COMMAND)) {
    const confirmed = await loadsUnder(bin, requestOf(load), sandbox);
    retries.push({ with: "own-command", confirmed });
    if (!confirmed && load.role === "root") return;
  }
}

const STANDARD = /^(default|import|require|node|types.*)$/;

/** The first file of another package that the package's own code loaded, on the way to the error. */
function foreignFileOf({ stack = "", load }: FailedLoad, packageName: string): string | undefined {
  const frames = framesIn(stack);
  const own = frames.findIndex(({ place }) => !place.package || place.package === packageName);
  const file = (own < 0 ? frames : frames.slice(0, own)).at(-1)?.path;
  return file && load.method === "import" ? pathToFileURL(file, { windows: false }).href : file;
}

function lackedBy({ problem }: Partial<ObservedError> = {}): string | undefined {
  if (problem?.type === "undefined-value") return problem.member;
  return problem && "name" in problem ? problem.name.split(".").at(-1) : undefined;
}

let commandRuns = 0;

/** Gives the bin a file that loads the entry point, and leaves a mark once it has. */
async function loadsUnder(bin: string, { specifier, method }: LoadRequest, sandbox: ProjectSandbox): Promise<boolean> {
  const mark = `${PROBE_FOLDER}/loaded-${++commandRuns}`;
  const [file, load] = method === "import" ? ["pkgtest.test.mjs", "await import"] : ["pkgtest.test.cjs", "require"];
  const first = method === "import" ? `import ${JSON.stringify(specifier)}` : `require(${JSON.stringify(specifier)})`;
  const contents = `${first};\n(${load}("node:fs")).writeFileSync("${mark}", "");\n`;
  await sandbox.writeFiles([{ path: `${SANDBOX_PATHS.project}/${file}`, contents }]);
  const argv = [...sandbox.binCommand(bin), file];
  await sandbox.run({ label: `exports ${specifier} under ${bin}`, argv, timeoutMs: OWN_COMMAND_MS });
  return (await sandbox.readFile(mark, 0)) !== undefined;
}
