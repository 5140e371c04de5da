// Runs a plug-in in its host, at the newest and the lowest version that its peer range admits.

import satisfies from "semver/functions/satisfies.js";
import validRange from "semver/ranges/valid.js";
import * as z from "zod";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { stringsOf } from "../../base/records.js";
import type { Cause, Failure } from "../../causes/cause.js";
import { withHeadline } from "../../causes/errors.js";
import { isInLastRelease } from "../../causes/fault-id.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { TestResult } from "../../model/report.js";
import { type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import { BREAKING } from "../../model/words.js";
import { errorFromProbe, stackFromProbe } from "../../observe/errors.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { runProbe } from "../shared/run-probe.js";
import type { PluginHost, PluginJob } from "./host.js";
import { PLUGIN_HOSTS } from "./table.js";

type Test = Omit<TestResult, "suite">;
type End = "newest" | "lowest";

const observation = z.object({
  host: z.string(),
  version: z.string(),
  isLowest: z.boolean(),
  /** A rule's name. */
  part: z.string().optional(),
  input: z.string().optional(),
  /** It refused to work, or could not be made with no options, as a healthy plug-in may. */
  mayNeedOptions: z.boolean().optional(),
  /** Why it could not be tried at all. */
  notTried: z.string().optional(),
});
type Observation = z.output<typeof observation>;

export const pluginsCheck = defineCheck({
  name: "plugins",
  suite: "plugins",
  order: 20,
  runsIn: "main-project",
  kinds: { "broken-plugin": "plug-in fails in its host" },
  shapes: { observation },
  async plan(context) {
    const { packed, ignore, findVersion, versionsIn } = context;
    const hosts = PLUGIN_HOSTS.filter(({ claims }) => claims(packed.manifest));
    if (hosts.length === 0 || lineThatIgnores(ignore, ".")) return undefined;
    const planned: [PluginHost, End, string | undefined][] = [];
    for (const host of hosts) {
      const range = validRange(stringsOf(packed.manifest.peerDependencies)[host.name] ?? "!");
      const newest = await findVersion(host.name, range ?? "latest");
      // Nobody means the first release there ever was by "*".
      const all = range && range !== "*" ? await versionsIn(host.name, range) : [];
      const lowest = all.find((version) => satisfies(version, host.supported));
      planned.push([host, "newest", newest]);
      if (lowest && lowest !== newest) planned.push([host, "lowest", lowest]);
    }
    return {
      files: [await probeFile("plugin")],
      isIsolated: true,
      downloads: true,
      async *run(sandbox, earlier) {
        // It has a finding of its own if it does not load.
        if (earlier.some(({ name, status }) => name === `import ${packed.manifest.name}` && status === "failed"))
          return;
        for (const [host, end, version] of planned) yield* tryIn(host, end, version, sandbox, context);
      },
    };
  },
  explain: (failure) => [explain(failure)],
});

async function* tryIn(
  host: PluginHost,
  end: End,
  wanted: string | undefined,
  sandbox: ProjectSandbox,
  { packed }: SuiteContext,
): AsyncGenerator<Test> {
  const name = `the ${end} ${host.title}`;
  const seen: Observation = { host: host.title, version: wanted ?? "", isLowest: end === "lowest" };
  const notTried = (why: string, result = withoutCommand(sandbox, "failed")): Test => ({
    ...result,
    status: "failed",
    name: `start ${name}`,
    timedOut: undefined,
    limit: undefined,
    endedSandbox: undefined,
    observation: { ...seen, notTried: sandbox.clean(why).split("\n", 1)[0] },
  });
  if (!wanted) return yield notTried("No version that the peer range admits runs on this Node.");
  const job: PluginJob = { host: host.name, specifier: packed.manifest.name };
  if (end === "lowest" || !(host.name in Object(packed.manifest.peerDependencies))) {
    try {
      job.modules = await sandbox.toolFolder({ packages: { [host.name]: wanted }, needsInstall: true });
    } catch (error) {
      if (!(error instanceof PkgtestError)) throw error;
      return yield notTried(messageOf(error));
    }
  }
  const { step, records } = await runProbe(sandbox, "plugin", { label: name, job, isBatch: true });
  seen.version = stringsOf(records[0]).version ?? wanted;
  const passed = records.find((record) => "passed" in record)?.passed;
  const failed = records.filter((record) => "thrown" in record);
  if (!Array.isArray(passed) || passed.length + failed.length === 0) {
    const why = passed
      ? "The package exports no plug-in that pkgtest can find."
      : (step.note ?? "It ended before its work was done.");
    return yield notTried(stringsOf(records.at(-1)).cannotRun ?? why, step);
  }
  for (const record of failed) {
    const { part, input } = stringsOf(record);
    yield {
      ...step,
      status: "failed",
      name: `run ${part ? `the rule ${part}` : "the plug-in"} in ${name}`,
      output: sandbox.clean(stackFromProbe(record.thrown, undefined)),
      error: errorFromProbe(record.thrown, undefined, sandbox.clean),
      observation: { ...seen, part, input, mayNeedOptions: Boolean(record.isOnPurpose || record.isAtSetUp) },
    };
  }
  for (const part of passed)
    yield {
      ...step,
      status: "passed",
      output: "",
      name: `run ${part ? `the rule ${part}` : "the plug-in"} in ${name}`,
      observation: undefined,
    };
}

function explain({ test, project, facts }: Failure): Cause {
  const { host, version, isLowest, part, input, mayNeedOptions, notTried } = test.observation as Observation;
  const where = `${host} ${version}`.trim();
  if (notTried) {
    return {
      kind: "not-checked",
      fault: `plug-in not tried ${host} ${isLowest}`,
      circumstance: "untested",
      message: `the plug-in was not tried in ${where}. ${notTried}`,
      fix: "nothing, if your own tests cover that version",
    };
  }
  const what = part ? `the rule ${part}` : "the plug-in";
  const inNewest = project.tests.find((other) => other.name === test.name.replace("the lowest", "the newest"));
  const isOnlyLowest = isLowest && inNewest?.status === "passed";
  const base = {
    fault: `plug-in ${host} ${part} ${isOnlyLowest} ${test.error?.message}`,
    secondary: isLowest,
    item: part,
    audience: { breaks: where },
  };
  if (mayNeedOptions) {
    return {
      ...base,
      kind: "broken-plugin",
      group: `plug-in refuses ${host} ${isOnlyLowest}`,
      level: "note",
      message: (parts) =>
        withHeadline(`${part ? `the plug-in's ${parts}` : what} could not run in ${where} with no options`, test.error),
      fix: "nothing, if it needs options or another parser. If it worked without them before, make it do so again",
    };
  }
  return {
    ...base,
    kind: "broken-plugin",
    group: `plug-in crashes ${isOnlyLowest} ${test.error?.message}`,
    // A rule must take any code that parses. A plug-in of a bundler may have wanted options, and a consumer chooses a peer's version.
    level: part && !isOnlyLowest && !isInLastRelease(base, facts) ? undefined : "warning",
    example: input || undefined,
    message: (parts) =>
      withHeadline(
        `${part && parts !== part ? `the rules ${parts} crash` : `${what} crashes`} in ${where}${isLowest ? ", the lowest version that the peer range admits" : ""}`,
        test.error,
      ),
    fix: isOnlyLowest
      ? `make it work there, or start the peer range at a version that you have tested${BREAKING}`
      : "fix the crash, which the log traces",
  };
}
