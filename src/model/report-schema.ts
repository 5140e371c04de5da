// The JSON report's format. Its types, in report.ts, are inferred from here.

import * as z from "zod";
import { CONSUMER_NAMES } from "./consumers.js";
import {
  ENGINE_NAMES,
  IMAGE_SOURCES,
  LAYOUTS,
  LIMIT_NAMES,
  MANAGER_NAMES,
  MODULE_TYPES,
  PHASES,
  RELEASE_TYPES,
  RUNNER_NAMES,
} from "./names.js";
import { action, error, offers, retry, subject, used } from "./observation-schema.js";
import type { Manifest } from "./package.js";
import { VARIANT_NAMES } from "./variants.js";

const text = z.string();
const texts = z.array(text);
const flag = z.boolean().optional();
const whole = z.int().min(0);
/** Bounded, so that any time in a report is still a date. */
const milliseconds = z.number().min(-1e12).max(1e12);
/** `startMs` counts from the start of the run. */
const timed = { startMs: milliseconds, durationMs: milliseconds };
/** `code` is `packing` for the time in which a tarball was built or packed. */
const spans = z.array(z.object({ name: text, ...timed, code: text.optional() }));
/** `code` names those errors that pkgtest itself tells apart. */
const internalError = z.object({ message: text, hint: text, code: text.optional() });
const phase = z.enum(PHASES);
const severity = z.enum(["error", "warning", "note"]);

/** Written for programs that read the first release's reports. Nothing in pkgtest decides by it. */
const detail = z.object({
  subject: text,
  way: z.enum(["import", "require", "file", "later"]).optional(),
  need: z.object({ kind: z.enum(["module", "commonjs", "method"]), name: text, line: whole }).optional(),
  target: text.optional(),
  field: text.optional(),
  conditions: texts.optional(),
  format: z.enum(MODULE_TYPES).optional(),
  reach: z.enum(["named", "pattern", "incidental"]).optional(),
  exited: flag,
  needsRoot: flag,
});

const test = z.object({
  suite: text,
  /** The built-in check that ran it, where that is not named after its suite. */
  check: text.optional(),
  name: text,
  /** The part of its suite that it belongs to: a compiler, a setting, a consumer or a command. */
  part: text.optional(),
  status: z.enum(["passed", "failed", "skipped"]),
  ...timed,
  output: text,
  runWith: z.enum(RUNNER_NAMES).optional(),
  subject: subject.optional(),
  /** What its check saw, in that check's own shape. */
  observation: z.unknown().optional(),
  error: error.optional(),
  /** The bundler, test runner or runtime that tried the entry point. */
  consumer: z
    .object({
      name: z.enum(CONSUMER_NAMES),
      /** "Jest with jsdom" */
      title: text,
      version: text,
      /** The package's file that it resolved the entry point to. */
      file: text.optional(),
      /** Of a production bundle of the whole entry point, without its peers. */
      minifiedBytes: whole.optional(),
      gzippedBytes: whole.optional(),
    })
    .optional(),
  /** For the comparison with the last release. It is left out of the written report. */
  offers: offers.optional(),
  /** The calls or examples that the last release must repeat. They too are left out of the written report. */
  uses: z.array(used).optional(),
  /** What declarations promise of the code, as a probe gave it. That is left out as well. */
  promised: z.record(text, z.unknown()).optional(),
  /** What the package did meanwhile. It moves to the project. */
  behaviour: z.array(action).optional(),
  retries: z.array(retry).optional(),
  /** Only in the reports of an earlier release, which could reuse single tests. */
  reused: flag,
  detail: detail.optional(),
  exitCode: z.number().optional(),
  timedOut: flag,
  limit: z.enum(LIMIT_NAMES).optional(),
  /** Its sandbox did not survive it. Without a timeout or a limit, neither did a second one. */
  endedSandbox: flag,
  /** The install scripts that were running when it was cut short. */
  runningScripts: z.array(z.object({ package: text, script: text })).optional(),
  /** Why it was skipped, or one line on how it failed. */
  note: text.optional(),
  /** In a test that was excused: its note without the excuse. */
  ownNote: text.optional(),
  /** The line of `checks.ignore` that kept it from running. */
  silencedBy: text.optional(),
  /** It failed, but for a reason that is only a warning or that the user silenced, so it counts as skipped. */
  excusedBy: text.optional(),
  excusedAs: z.enum(["warning", "note", "silenced"]).optional(),
  /** The warning that a release which tried nothing again gave it. */
  earlierWarning: z.object({ kind: text, message: text, fix: text }).optional(),
  /** Its log file, relative to the folder that pkgtest ran in. */
  log: text.optional(),
  /** The command that runs just this again. */
  rerun: text.optional(),
});

const networkAttempt = z.object({
  host: text,
  /** Null where a name was looked up and no connection followed. */
  port: z.number().nullable(),
  phase,
  allowed: z.boolean(),
  /** Why it was refused. */
  reason: text.optional(),
  /** The setting that refused it, `offline`, or `malformed` where none would let it through. Absent if no rule allows it. */
  code: text.optional(),
  count: whole,
});

const audit = z.object({
  /** The packages that have install scripts, with the command of each. */
  installScripts: z.array(z.object({ name: text, version: text, scripts: z.record(text, text) })),
  /** Written during the install outside the project and the manager's own folders. */
  filesWritten: texts,
  /** `decoy` is where it was planted: `~/.aws/credentials`, `$GITHUB_TOKEN`. */
  secretAccess: z.array(
    z.object({ decoy: text, how: z.enum(["read", "dns", "request"]), phase, host: text.optional() }),
  ),
});

const installedPackage = z.object({
  name: text,
  version: text,
  dependencies: texts,
  /** Those of them that are peers or optional. */
  notRequired: texts.optional(),
  /** Those of them that it takes from git or a URL. */
  remote: texts.optional(),
  /** Its `engines.node`. */
  node: text.optional(),
});

const project = z.object({
  id: text.min(1),
  /** Its place in the whole plan. */
  order: whole,
  package: text,
  node: text,
  packageManager: z.enum(MANAGER_NAMES),
  packageManagerVersion: text,
  alias: text,
  layout: z.enum(LAYOUTS),
  moduleType: z.enum(MODULE_TYPES),
  installScripts: z.boolean(),
  /** It ran the built-in checks, which load the package as both module types. */
  builtIn: flag,
  /** How it differs from the project that pkgtest copied to make it. */
  variant: z.enum(VARIANT_NAMES).optional(),
  /** The app or the dependent that it is, or the repository in which the package's own tests ran. */
  downstream: z.object({ kind: z.enum(["app", "dependent", "own-tests"]), name: text }).optional(),
  /** Its Node is the lowest that `engines.node` admits, and not the newest of its line. */
  lowestNode: flag,
  /** For such a project, the first Node on which the tests pass that a newer Node cures. */
  firstWorkingNode: text.optional(),
  /** Its tests are those of an earlier run, since which nothing that could change them has changed. */
  reused: flag,
  /** Whether its variant is `no-scripts`. */
  scriptsOffProbe: z.boolean(),
  status: z.enum(["passed", "failed", "skipped", "error"]),
  /** Why it was skipped. */
  reason: text.optional(),
  /** `--fail-fast` or an interruption ended it before all its tests had run. */
  stopped: flag,
  /** pkgtest's own error, when the status is `error`. */
  error: internalError.optional(),
  image: z.object({ name: text, source: z.enum(IMAGE_SOURCES) }).optional(),
  ...timed,
  /** What a limit kept its checks from trying, each in a sentence. */
  cutShort: texts.optional(),
  /** The steps that are not tests: waiting for the image, starting the sandbox. */
  timings: spans,
  tests: z.array(test),
  network: z.array(networkAttempt),
  audit,
  /** What was done during the install and, in the main project, by loading the package and starting its bins. */
  behaviour: z.array(action).optional(),
  /** The installed tree. It is kept in the main project, and where a test failed or there are install scripts. */
  installed: z.array(installedPackage).optional(),
  rerun: text,
});

const fileList = z.object({ count: whole, files: texts });

const comparison = z.object({
  /** `major` stands for any release that a caret range on the last one would not take. */
  bump: z.enum([...RELEASE_TYPES, "unknown"]),
  /** The version that will be published, where package.json does not have it yet. `by` is what decided it, in words. */
  planned: z.object({ version: text, by: text }).optional(),
  /** The ids of the projects in which the last release was tested too. */
  projects: texts,
  /** The ids of the faults that it has. */
  faults: texts,
  /** Hashes of what fails in the same way, in the same project, in both. Older reports have only `faults`. */
  shipped: texts.optional(),
  /** The tests that fail now and passed with it. */
  worked: texts,
  /** What each check found to have changed, by the check's name and in its own shape. */
  changes: z.record(text, z.array(z.unknown())),
  /** The first of the subpaths, bins, exports and members that are new. Absent where the two releases' exports were not compared. */
  gained: texts.optional(),
  /** Likewise, what is gone, and a sentence on each signature that has changed. */
  lost: texts.optional(),
  changed: texts.optional(),
  /** What is new and is no finding: packages that join the tree, and another publisher. */
  noticed: texts.optional(),
  added: fileList,
  removed: fileList,
});

/** All that diagnosis needs to know of a package and its config, so that merged shards can be diagnosed again. */
const packageFacts = z.object({
  name: text,
  /** What projects and findings have as their `package`, where a review has several versions of one name. */
  label: text.optional(),
  /** It is somebody else's package, under `pkgtest review`. `otherSystem` is what its `os` or `cpu` asks for. */
  review: z.object({ otherSystem: text.optional() }).optional(),
  version: text,
  integrity: text,
  manifest: z.looseObject({ name: text, version: text }) as z.ZodType<Manifest>,
  files: texts,
  ignore: texts,
  onBlocked: z.enum(["warn", "fail"]),
  comparedWith: z.object({ name: text, version: text }).optional(),
  comparison: comparison.optional(),
  /** The least bump that the changes need, with `major` as in `comparison.bump`. */
  bumpNeeded: z.enum(RELEASE_TYPES).optional(),
  /** The packages of its workspace that are not being released, and so were installed as they were published. */
  publishedSiblings: z.array(z.object({ name: text, version: text, isChanged: z.boolean() })).optional(),
  /** Why there is no comparison or only a part of one, although there is a last release or may be one. */
  notCompared: text.optional(),
  /** What a limit kept the checks from reading in the tarball, each in a sentence. */
  cutShort: texts.optional(),
  /** What each check has read in the tarball, by the check's name and in its own shape. */
  inspections: z.record(text, z.unknown()).optional(),
  evidence: z.object({
    /** False for a tarball or a published version, where nothing is known of the author's disk. */
    hasFolder: z.boolean(),
    /** Missing files that are on disk. `by` is `files`, an ignore file, `link`, or `packer` for the manager's rules. */
    leftOut: z.array(z.object({ file: text, by: text })),
    /** The first line of each bin's file, as JSON would write it. */
    firstLines: z.array(z.object({ file: text, line: text })),
  }),
});

/** One cause, however many projects show it. */
const finding = z.object({
  kind: text,
  severity,
  /** The kind in words: "undeclared dependency". */
  title: text,
  /** The same for this fault in every version, and under every Node and manager. `checks.ignore` takes it. */
  fingerprint: text.optional(),
  /** Whether the last release had it too. Absent where that is not known. */
  since: z.enum(["new", "shipped"]).optional(),
  package: text,
  message: text,
  /** A line of a consumer's that worked with the last release, and fails now. */
  example: text.optional(),
  fix: text,
  /** The ids of the projects that show it. */
  projects: texts,
  /** The tests that it explains, excused ones too, each by its project's id and its place in that project's tests. */
  tests: z.array(z.object({ project: text, index: whole })),
  /** For whom it breaks: "Yarn PnP, on Node 18 and 26". */
  breaks: text.optional(),
  /** For whom it works, and why. */
  works: text.optional(),
  rerun: text.optional(),
  /** The config line that silences it. */
  ignore: text.optional(),
  /** The command that adds that line to the config. */
  accept: text.optional(),
  /** The output of one test that shows it. */
  output: text.optional(),
});

/** `plan` is a hash of the whole plan and `projects` is its size. `dropped` counts this shard's needless projects. */
const shard = z
  .object({ index: whole.min(1), count: whole.min(1).max(100_000), plan: text, projects: whole, dropped: whole })
  .refine(({ index, count }) => index <= count, "its index is above its count");

const report = z.object({
  version: z.literal(1),
  ok: z.boolean(),
  exitCode: z.number().refine((code) => [0, 1, 44, 130, 143].includes(code), "it is none of pkgtest's exit codes"),
  pkgtestVersion: text,
  startedAt: z.iso.datetime(),
  durationMs: milliseconds,
  engine: z
    .object({
      name: z.enum(ENGINE_NAMES),
      description: text,
      unenforcedLimits: z.array(z.enum(LIMIT_NAMES)),
      /** `sandbox.runtime` or `kubernetes.runtimeClass`. */
      runtime: text.optional(),
      /** What the audit cannot see under that runtime. */
      unseen: z.array(text).optional(),
    })
    .optional(),
  shard: shard.optional(),
  /** It is a report of `pkgtest review`. `leftOut` are the versions that could not even be fetched. */
  review: z.object({ leftOut: z.array(z.object({ name: text, version: text, reason: text })) }).optional(),
  /** No suite was run, by the user's choice. */
  installOnly: flag,
  /** Warnings fail the run. */
  strict: flag,
  /** Findings that the last release had too do not fail the run. */
  failOn: z.literal("new").optional(),
  /** No flag narrowed or replaced the config's matrix. */
  unfiltered: flag,
  /** The config has `entries` and no `checks`, so no built-in check ran. */
  checksOff: flag,
  /** How many findings `checks.ignore` has silenced. */
  accepted: whole.optional(),
  packages: z.array(packageFacts),
  projects: z.array(project),
  findings: z.array(finding),
  /** pkgtest's own error, where it is not one project's. */
  error: internalError.optional(),
  /** Where the host's time went: packing, resolving, images. */
  timings: spans,
});

/**
 * The first thing that is wrong with a saved report, or else the report with any fields that the schema does not know.
 * The return type is left to inference, so that the published declarations spell it out and need no zod.
 */
export function checkReport(data: unknown) {
  const issue = report.safeParse(data).error?.issues[0];
  return issue ? `${issue.path.join(".")}: ${issue.message}` : (data as z.output<typeof report>);
}
