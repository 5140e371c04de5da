import { CHECKS } from "../checks/index.js";
import type { ProjectSpec } from "../model/project.js";
import type { Suite } from "../model/suite.js";
import { binSuite } from "./bin.js";
import { fileSuite } from "./file/index.js";
import { scriptSuite } from "./script.js";

/** A suite, with the name of its check where that is another. */
export type ProjectSuite = Suite & { check?: string };

/** Those that a project may run, in order. It has built-in checks or suites of the user's own, never both. */
export function suitesFor({ entry }: ProjectSpec): ProjectSuite[] {
  const checks = CHECKS.flatMap(({ name, suite, plan, tools }) =>
    suite && plan && entry.checks.includes(suite)
      ? [{ name: suite, check: name === suite ? undefined : name, plan, tools }]
      : [],
  );
  return [...checks, fileSuite, binSuite, scriptSuite];
}
