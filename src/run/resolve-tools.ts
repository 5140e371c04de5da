import { MANAGERS } from "../managers/index.js";
import { suitesFor } from "../suites/index.js";
import { peersOf } from "./install/peers.js";
import type { Plan } from "./prepare-plan.js";
import { companionsOf } from "./sandbox/tools.js";

/** Resolves now what each project would resolve as it starts, so that the plan's `versions` hold it all. */
export async function resolveTools({ projects, versions, subjectOf, testFilesOf }: Plan): Promise<void> {
  for (const project of projects.filter(({ skipped }) => !skipped)) {
    const { manifest } = subjectOf(project);
    const find = (name: string, range: string): Promise<string | undefined> => versions.find(name, range, project.node);
    const { paths } = await testFilesOf(project);
    await Promise.all([
      peersOf({ manifest, siblings: [] }, true, find),
      ...companionsOf(project).map((name) => find(MANAGERS[name].packageName, MANAGERS[name].supported)),
      ...suitesFor(project)
        .flatMap((suite) => Object.entries(suite.tools?.(project, manifest, paths) ?? {}))
        .flatMap(([name, ranges]) => [ranges].flat().map((range) => find(name, range))),
    ]);
  }
}
