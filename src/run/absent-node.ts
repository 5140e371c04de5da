import { SourceError } from "../images/source-error.js";
import type { Config } from "../model/config.js";
import { nodePackageFor } from "../model/node-package.js";
import type { Project } from "../model/project.js";
import type { Machine } from "./machine.js";

/**
 * Only a pull shows whether there is an image of a Node that npm's package lacks. Where a file such as `.nvmrc` asked
 * for that Node and no source has it, this gives the reason to skip the project. Otherwise its absence is an error.
 */
export async function whyPinIsAbsent(
  { node, entry }: Project,
  { nodePins, sandbox }: Config,
  { registry, engine, images }: Machine,
): Promise<string | undefined> {
  const pin = !entry.node && nodePins.find(({ spec }) => spec === node);
  if (!pin) return undefined;
  try {
    const listed = await registry.versions(nodePackageFor(engine.architecture));
    if (!listed?.versions[node]) await images.ensure({ node, toolchain: false, sandbox });
  } catch (error) {
    // The project itself meets any other error again, and reports it.
    if (error instanceof SourceError && error.isAbsent)
      return `${pin.file} pins Node ${node}, and no image of it could be found`;
  }
  return undefined;
}
