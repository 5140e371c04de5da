import { SourceError } from "../images/source-error.js";
import { nodePackageFor } from "../model/node-package.js";
import type { Project } from "../model/project.js";
import type { Run } from "./open-run.js";

/**
 * Only a pull shows whether there is an image of a Node that npm's package lacks. Where a file such as `.nvmrc` asked
 * for that Node and no source has it, the project is skipped. One that the config or a flag asked for is an error.
 */
export async function skipIfPinIsAbsent(
  project: Project,
  { plan, services }: Pick<Run, "plan" | "services">,
): Promise<Project> {
  const { node, entry, skipped } = project;
  const { nodePins, sandbox } = plan.subjectOf(project).config;
  const pin = !skipped && !entry.node && nodePins.find(({ spec }) => spec === node);
  if (!pin) return project;
  try {
    const listed = await services.registry.versions(nodePackageFor(services.engine.architecture));
    if (!listed?.versions[node]) await services.images.ensure({ node, toolchain: false, sandbox });
  } catch (error) {
    // The project itself meets any other error again, and reports it.
    if (error instanceof SourceError && error.isAbsent) {
      return { ...project, skipped: `${pin.file} pins Node ${node}, and no image of it could be found` };
    }
  }
  return project;
}
