import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { TEST_TYPES, type TestType } from "../checks/names.js";
import type { Filters } from "../model/filters.js";
import {
  ENGINE_NAMES,
  type EngineName,
  IMAGE_SOURCES,
  type ImageSource,
  MANAGER_NAMES,
  MODULE_TYPES,
  PACK_PLACES,
  RELEASE_TYPES,
  RUNNER_NAMES,
} from "../model/names.js";
import type { LogStage, RunOptions } from "./options.js";

export interface InternalOptions extends RunOptions {
  /** Set by `pkgtest sync`: everything is installed and put in the cache folder, and only suites that install are run. */
  isSync?: boolean;
  /** Set by `--watch`: the ids of the projects to start with. */
  first?: string[];
  /** Set by `pkgtest review`. */
  review?: { targets: string[]; since?: string };
}

export interface CheckedOptions extends InternalOptions {
  filters: Filters<TestType>;
  engine: EngineName | "auto";
  imageSource: ImageSource | "auto";
}

const LOG_STAGES: LogStage[] = ["none", "setup", "tests", "file", "bin", "script", "all"];
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Flags and JavaScript callers can give anything. A misspelt filter would otherwise silently test less. */
export function checkOptions(options: InternalOptions, { variables }: Environment): CheckedOptions {
  const given = options.filters ?? {};
  const { engine, imageSource, collectLogFilesOn: logsOn, collectLogFilesStages: logStages } = options;
  if (logStages && !logsOn) {
    throw new PkgtestError(
      "--collect-log-files-stage says where to collect logs, but not when.",
      "Add --collect-log-files-on error or all.",
    );
  }
  if (options.compare !== undefined && (typeof options.compare !== "string" || !options.compare.trim())) {
    throw new PkgtestError(
      "--compare was given nothing to compare with.",
      "Give a version, a tarball, a folder, auto or none.",
    );
  }
  return {
    ...options,
    parallel: wholeNumber("--parallel", options.parallel),
    timeout: wholeNumber("--timeout", options.timeout),
    engine: oneOf(engine ? "--engine" : "PKGTEST_ENGINE", engine || variables.PKGTEST_ENGINE || "auto", [
      "auto",
      ...ENGINE_NAMES,
    ]),
    imageSource: oneOf(
      imageSource ? "--image-source" : "PKGTEST_IMAGE_SOURCE",
      imageSource || variables.PKGTEST_IMAGE_SOURCE || "auto",
      ["auto", ...IMAGE_SOURCES],
    ),
    packIn: options.packIn && oneOf("--pack-in", options.packIn, PACK_PLACES),
    reuse: options.reuse ?? oneOf("PKGTEST_REUSE", variables.PKGTEST_REUSE || "true", ["true", "false"]) === "true",
    release: options.release && oneOf("--release", options.release, RELEASE_TYPES),
    failOn: options.failOn && oneOf("--fail-on", options.failOn, ["any", "new"]),
    collectLogFilesOn: logsOn && oneOf("--collect-log-files-on", logsOn, ["error", "all"]),
    collectLogFilesStages: eachOf("--collect-log-files-stage", logStages, LOG_STAGES),
    filters: {
      ...given,
      moduleTypes: eachOf("--mod-type", given.moduleTypes, MODULE_TYPES),
      noModuleTypes: eachOf("--no-mod-type", given.noModuleTypes, MODULE_TYPES),
      packageManagers: eachOf("--pkg-manager", given.packageManagers, MANAGER_NAMES),
      noPackageManagers: eachOf("--no-pkg-manager", given.noPackageManagers, MANAGER_NAMES),
      runWith: eachOf("--run-with", given.runWith, RUNNER_NAMES),
      noRunWith: eachOf("--no-run-with", given.noRunWith, RUNNER_NAMES),
      testTypes: eachOf("--test-type", given.testTypes, TEST_TYPES),
      noTestTypes: eachOf("--no-test-type", given.noTestTypes, TEST_TYPES),
    },
  };
}

function oneOf<const Name extends string>(flag: string, value: string, names: readonly Name[]): Name {
  const name = names.find((each) => each === String(value).trim().toLowerCase());
  if (name) return name;
  throw new PkgtestError(`${flag} cannot be "${value}".`, `Choose from ${names.join(", ")}.`);
}

function eachOf<Name extends string>(
  flag: string,
  values: string[] | undefined,
  names: readonly Name[],
): Name[] | undefined {
  return (
    values &&
    [values]
      .flat()
      .flatMap((value) => String(value).split(","))
      .map((value) => oneOf(flag, value, names))
  );
}

function wholeNumber(flag: string, value: number | undefined): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= LONGEST_TIMER_MS)) return value;
  throw new PkgtestError(`${flag} cannot be ${value}.`, "Give a whole number, 1 or more.");
}
