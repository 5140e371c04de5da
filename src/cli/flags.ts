// The flags that commands share, and how they become RunOptions.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { RunOptions } from "../run/options.js";

// biome-ignore lint/suspicious/noExplicitAny: commander's values are checked in one place, by checkOptions
export type Flags = Record<string, any>;

type Flag = [flags: string, description: string, parse?: (value: string, before: never) => unknown];

export const CONFIG_FLAG: [string, string] = ["-c, --config <file>", "the config, instead of looking for one"];
export const ENGINE_FLAG: [string, string] = ["--engine <name>", "auto, docker, podman, bubblewrap, kubernetes"];
export const IMAGE_SOURCE_FLAG: [string, string] = ["--image-source <name>", "auto, registry, npm"];
export const OFFLINE_FLAG: [string, string] = ["--offline", 'use only what "pkgtest sync" fetched'];

const PARALLEL_FLAG: Flag = [
  "-p, --parallel <count>",
  "projects at a time (default: what fits the engine's CPUs and memory)",
  integer,
];
const DEBUG_FLAG: Flag = ["--debug", "show each command as it starts"];

/** What to test, and which projects. */
export function addSelectionFlags(command: Command): Command {
  addGroup(command, "What to test:", [
    ["--package <target>", "a folder, a tarball, name@version or a git URL"],
    ["--workspace <names...>", "these packages of a workspace only"],
    CONFIG_FLAG,
    ["--node <versions...>", "such as 22, 22.12.0, lts, latest or all"],
    ["--consumer <names...>", "also try esbuild, webpack, vite, chromium, jest, workerd, bun, deno, or all"],
    ["--dependent <specs...>", "also test these packages or git URLs with your tarball"],
    ["--own-tests", "also run your test script against the tarball, and the last release's tests"],
    ["--compare <release>", "a version, a tarball, a folder or none (default: the last release)"],
    ["--plan <file>", 'follow a plan from "pkgtest list --json"'],
    ["--shard <i/n>", "run the i-th of n equal parts"],
    ["--durations <report>", "make the parts equal by the times in a JSON report"],
  ]);
  addGroup(command, "Filters (the first five have a twin, such as --no-pkg-manager):", [
    ["--pkg-manager <names...>", "npm, pnpm, yarn-v1, yarn-berry, bun"],
    ["--pkg-manager-alias <names...>", "as named in the config"],
    ["--mod-type <types...>", "commonjs, esm"],
    ["--run-with <runners...>", "node, tsx, ts-node, bun"],
    ["--test-type <suites...>", "built-in ones such as exports, or file, script, app, dependent, own-tests"],
    ["--bin <names...>", "bin tests of these bins"],
    ["--script <names...>", "script tests of these names"],
    [
      "--entry <numbers...>",
      "entries of the config, from 0",
      (value, before: number[] = []) => [...before, integer(value)],
    ],
    ["--project <ids...>", 'as "pkgtest list" shows them'],
  ]);
  const twins = ["pkg-manager", "pkg-manager-alias", "mod-type", "run-with", "test-type"];
  return addHidden(
    command,
    twins.map((name) => `--no-${name} <names...>`),
  );
}

export function addSandboxFlags(command: Command): Command {
  return addGroup(command, "Sandbox:", [
    ["--trust", "let the config widen the sandbox this once"],
    ["--pack-in <where>", "auto, host, sandbox: where the package is built and packed"],
    ["--ignore-scripts", "skip pack scripts, which run on the host"],
    ENGINE_FLAG,
    IMAGE_SOURCE_FLAG,
    OFFLINE_FLAG,
    PARALLEL_FLAG,
    DEBUG_FLAG,
  ]);
}

export function addRunFlags(command: Command): Command {
  addGroup(command, "Running:", [
    ["-t, --timeout <ms>", "for each test (default: 30000)", integer],
    ["--strict", "fail on warnings too"],
    ["--fail-on <which>", "any, or new: only what the last release did not have"],
    ["--release <bump>", "patch, minor, major: the bump that is planned"],
    ["--fail-fast", "stop at the first failure"],
    ["--pack-destination <folder>", "keep the tarball there if it passes, to publish the same bytes"],
    ["--no-reuse", "run every project, even one that passed with the same inputs"],
    ["--install-only", "install, and run no suite"],
    ["--update-lockfiles", "rewrite the lockfiles"],
    ["--preserve", 'keep every project for "pkgtest shell"'],
    ["--ipreserve", "ask which projects to keep"],
    ["--collect-log-files-on <when>", "error, all: copy out logs that output names"],
    ["--collect-log-files-stage <s...>", "none, setup, tests, file, bin, script, all"],
  ]);
  // @hanseltime/pkgtest's, which have nothing to do in a container.
  return addHidden(command, ["--no-yarnv1-cache-clean", "--on-windows-problems <action>"]);
}

export function addReviewFlags(command: Command): Command {
  addGroup(command, "What to review:", [
    ["--since <ref>", "the versions that the lockfile has gained since this git ref"],
    ["--compare <release>", "a version, a tarball or none (default: the version before it)"],
    ["--node <version>", "the Node to run on (default: the newest LTS)", (value) => [value]],
    ["--shard <i/n>", "review the i-th of n equal parts"],
    CONFIG_FLAG,
  ]);
  return addGroup(command, "Running:", [
    ["-t, --timeout <ms>", "for each test (default: 30000)", integer],
    ["--strict", "fail on warnings too"],
    ["--fail-on <which>", "new, or any: also what the version before it did"],
    ["--no-reuse", "run every project, even one that has run with the same inputs"],
    ["--trust", "accept this folder's registry and image settings this once"],
    ENGINE_FLAG,
    IMAGE_SOURCE_FLAG,
    OFFLINE_FLAG,
    PARALLEL_FLAG,
    DEBUG_FLAG,
  ]);
}

export function addReporterFlags(command: Command): Command {
  return addGroup(command, "Reports:", [
    ["--reporter <name[=path]>", "json, junit, github, html; may repeat", repeated],
    ["--output-file <path>", "where a reporter writes", repeated],
    ["--timings", "show where the time went"],
  ]);
}

export function optionsFrom(flags: Flags, signal: AbortSignal, testFiles: string[] = []): RunOptions {
  const { node, plan, shard, trust, ignoreScripts, engine, imageSource, offline, parallel, debug } = flags;
  const { timeout, failFast, strict, compare, release, failOn, installOnly, collectLogFilesOn, timings } = flags;
  const { pkgManagerAlias, noPkgManagerAlias, runWith, noRunWith } = flags;
  return {
    plan,
    shard,
    trust,
    ignoreScripts,
    engine,
    imageSource,
    offline,
    parallel,
    debug,
    signal,
    timeout,
    failFast,
    strict,
    compare,
    release,
    failOn,
    installOnly,
    collectLogFilesOn,
    timings,
    node: node?.flatMap((list: string) => list.split(",")),
    consumers: flags.consumer,
    dependents: flags.dependent,
    ownTests: flags.ownTests,
    durations: flags.durations,
    packIn: flags.packIn,
    packDestination: flags.packDestination,
    reuse: flags.reuse === false ? false : undefined,
    package: flags.package,
    workspaces: flags.workspace,
    configPath: flags.config,
    updateLocks: flags.updateLockfiles,
    preserveResources: flags.preserve,
    collectLogFilesStages: flags.collectLogFilesStage,
    reporters: flags.reporter,
    outputFiles: flags.outputFile,
    filters: {
      pkgManagerAlias,
      noPkgManagerAlias,
      runWith,
      noRunWith,
      packageManagers: flags.pkgManager,
      noPackageManagers: flags.noPkgManager,
      moduleTypes: flags.modType,
      noModuleTypes: flags.noModType,
      testTypes: flags.testType,
      noTestTypes: flags.noTestType,
      fileTestNames: testFiles.length > 0 ? testFiles : undefined,
      binTestNames: flags.bin,
      scriptTestNames: flags.script,
      entries: flags.entry,
      projects: flags.project,
    },
  };
}

/** `--failFast` is `--fail-fast`. What follows `--` is the user's own. */
export function withKebabFlags(argv: string[]): string[] {
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  const kebab = (flag: string): string => flag.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return argv.map((word, index) => (index < end ? word.replace(/^--[a-z][a-zA-Z\d]*(?==|$)/, kebab) : word));
}

function addGroup(command: Command, heading: string, flags: Flag[]): Command {
  for (const [names, description, parse] of flags) {
    const option = new Option(names, description).helpGroup(heading);
    command.addOption(parse ? option.argParser(parse as (value: string) => unknown) : option);
  }
  return command;
}

function addHidden(command: Command, flags: string[]): Command {
  // To commander, `--no-x` turns `--x` off. Ours are flags in their own right.
  for (const names of flags) command.addOption(Object.assign(new Option(names).hideHelp(), { negate: false }));
  return command;
}

function integer(value: string): number {
  if (/^\d+$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Give a whole number.");
}

function repeated(value: string, before: string[] = []): string[] {
  return [...before, value];
}
