import type { Image } from "../../images/image.js";
import type { Lock } from "../../locks/lock.js";
import type { Project } from "../../model/project.js";
import type { PlannedSuite, SuiteContext } from "../../model/suite.js";
import { readable } from "../../prepare/readable.js";
import { suitesFor } from "../../suites/index.js";
import type { Run } from "../open-run.js";
import { chooserFor } from "./dependencies.js";

export type NamedSuite = PlannedSuite & { name: string; check?: string };

/** The suites that a project will run in this image, once the package is packed. */
export async function planSuites(project: Project, image: Image, run: Run, lock?: Lock): Promise<NamedSuite[]> {
  const { plan } = run;
  const subject = plan.subjectOf(project);
  const context: SuiteContext = {
    project,
    packed: readable(await (await run.packingOf(subject)).packed),
    filters: plan.filters,
    resolveVersion: chooserFor(project, plan.versions, lock).require,
    findVersion: (name, range) => plan.versions.find(name, range, project.node),
    versionsIn: (name, range) => plan.versions.allIn(name, range),
    platform: { architecture: run.services.engine.architecture, libc: image.libc },
    ignore: subject.config.ignore,
    testFiles: await plan.testFilesOf(project),
  };
  const planned = await Promise.all(
    suitesFor(project).map(async ({ name, check, plan }) => ({ name, check, suite: await plan(context) })),
  );
  return planned.flatMap(({ suite, ...names }) => (suite ? [{ ...suite, ...names }] : []));
}
