// The plan as `pkgtest list --json` writes it, so that every shard of a run tests the same versions.

import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import { distinct } from "../base/lists.js";
import { isRecord } from "../base/records.js";
import { parseConsumer } from "../model/consumers.js";
import type { Filters } from "../model/filters.js";
import { LAYOUTS, type ManagerName, MODULE_TYPES } from "../model/names.js";
import type { Project } from "../model/project.js";
import { VARIANT_NAMES } from "../model/variants.js";
import { filterSuites, suitesOf } from "./filter.js";
import type { MatrixSubject } from "./matrix.js";

const PLAN_VERSION = 1;
const REMAKE = 'Write it again with "pkgtest list --json", from the same commit and with the same config.';

export interface PlanFile {
  version: typeof PLAN_VERSION;
  filters: Filters;
  /** No flag narrowed or replaced the config's matrix. */
  unfiltered?: boolean;
  compare?: PlannedComparison;
  /** `--dependent`, where the plan was made with it. */
  dependents?: string[];
  /** `--own-tests`, likewise. */
  ownTests?: boolean;
  /** The versions of peers and tools. */
  tools: Record<string, string>;
  projects: PlannedProject[];
}

export interface PlannedComparison {
  /** `--compare`, where the plan was made with it. */
  flag?: string;
  /** Each package's last release, or null where it has none. */
  versions?: Record<string, string | null>;
}

interface PlannedProject extends Omit<Project, "order" | "packageName" | "entry" | "manager" | "managerVersion"> {
  package: string;
  packageManager: ManagerName;
  packageManagerVersion: string;
  /** Its place in the entry's list. */
  managerIndex: number;
  alias: string;
  checks: string[];
  /** Those of `--consumer` too. */
  consumers?: string[];
  /** Whether its variant is `no-scripts`. The first release had no other. */
  onlyIfInstallScripts: boolean;
  suites: string[];
}

export function toPlanFile(projects: Project[], fixed: Omit<PlanFile, "version" | "projects">): PlanFile {
  return {
    version: PLAN_VERSION,
    ...fixed,
    projects: projects.map(({ order: _order, packageName, entry, manager, managerVersion, id, node, ...rest }) => ({
      id,
      package: packageName,
      node,
      packageManager: manager.name,
      packageManagerVersion: managerVersion,
      alias: manager.alias,
      managerIndex: entry.packageManagers.indexOf(manager),
      checks: entry.checks,
      consumers: entry.checkSettings.consumers.length > 0 ? entry.checkSettings.consumers : undefined,
      suites: suitesOf(entry),
      ...rest,
      onlyIfInstallScripts: rest.variant === "no-scripts",
    })),
  };
}

export function checkPlanFile(value: unknown, file: string): PlanFile {
  if (isRecord(value) && Number(value.version) > PLAN_VERSION) {
    throw new PkgtestError(`${file} is a plan from a newer pkgtest (format ${value.version}).`, "Upgrade pkgtest.");
  }
  const isPlan =
    isRecord(value) &&
    value.version === PLAN_VERSION &&
    isRecord(value.filters) &&
    Object.values(value.filters).every(Array.isArray) &&
    isRecord(value.tools) &&
    Object.values(value.tools).every((version) => semver.valid(String(version))) &&
    isPlannedComparison(value.compare ?? {}) &&
    [value.dependents ?? []].flat().every((each) => typeof each === "string") &&
    typeof (value.ownTests ?? false) === "boolean" &&
    Array.isArray(value.projects) &&
    value.projects.length > 0 &&
    value.projects.every(isPlannedProject);
  if (!isPlan) throw new PkgtestError(`${file} is not a plan.`, REMAKE);
  return value as unknown as PlanFile;
}

/** Joins the plan's versions to the config, which must be the one that the plan was made from. */
export function fromPlanFile(plan: PlanFile, subjects: MatrixSubject[], file: string): Project[] {
  return plan.projects.map((row, order) => {
    const {
      package: plannedName,
      packageManager,
      packageManagerVersion,
      managerIndex,
      alias,
      checks,
      consumers = [],
      suites,
      onlyIfInstallScripts,
      variant = onlyIfInstallScripts ? "no-scripts" : undefined,
      ...rest
    } = row;
    const subject = subjects.find(({ manifest, isNamedByBuild }) => manifest.name === plannedName || isNamedByBuild);
    const packageName = subject?.manifest.name ?? plannedName;
    const configured = subject?.config.entries[row.entryIndex];
    const entry = configured && {
      ...filterSuites(configured, plan.filters),
      checks: configured.checks.filter((check) => checks.includes(check)),
      checkSettings: {
        ...configured.checkSettings,
        consumers: distinct([...consumers, ...configured.checkSettings.consumers]),
      },
    };
    const manager = entry?.packageManagers[managerIndex];
    if (
      !entry ||
      manager?.name !== packageManager ||
      manager.alias !== alias ||
      String(suitesOf(entry)) !== String(suites)
    ) {
      throw new PkgtestError(`The project ${row.id} in ${file} does not fit this package's config.`, REMAKE);
    }
    return { ...rest, variant, order, packageName, entry, manager, managerVersion: packageManagerVersion };
  });
}

function isPlannedComparison(value: unknown): boolean {
  const { flag = "", versions = {} } = isRecord(value) ? value : { flag: 0 };
  const isVersion = (each: unknown): boolean => each === null || semver.valid(String(each)) !== null;
  return typeof flag === "string" && isRecord(versions) && Object.values(versions).every(isVersion);
}

function isPlannedProject(row: unknown): boolean {
  if (!isRecord(row)) return false;
  const isAmong = (names: readonly unknown[], value: unknown): boolean => names.includes(value);
  return (
    /^[a-z0-9][a-z0-9.-]*$/.test(String(row.id)) &&
    [row.node, row.packageManagerVersion].every((version) => semver.valid(String(version)) === version) &&
    [row.entryIndex, row.managerIndex].every(Number.isInteger) &&
    [row.installScripts, row.onlyIfInstallScripts].every((flag) => typeof flag === "boolean") &&
    [row.checks, row.suites, row.selectedBy, row.checkedAs].every(
      (list) => Array.isArray(list) && list.every((item) => typeof item === "string"),
    ) &&
    [row.consumers ?? []].flat().every((each) => parseConsumer(String(each)) === each) &&
    Number.isFinite(row.expectedMs ?? 0) &&
    isAmong(LAYOUTS, row.layout) &&
    isAmong([undefined, ...VARIANT_NAMES], row.variant) &&
    isAmong(MODULE_TYPES, row.moduleType)
  );
}
