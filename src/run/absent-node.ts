import { PkgtestError } from "../base/errors.js";
import { SourceError } from "../images/source-error.js";
import type { Config } from "../model/config.js";
import { nodePackageFor } from "../model/node-package.js";
import type { Project } from "../model/project.js";
import type { Machine } from "./machine.js";

/**
 * The reason to skip a project whose Node the user did not list, and of which there is no image. Only a pull shows whether
 * there is one of a Node that npm's package lacks. For any other project, an image's absence is an error.
 */
export async function whyNodeIsAbsent(
  { node, entry, nodeRole }: Project,
  { nodePins, sandbox }: Config,
  { registry, engine, images }: Machine,
): Promise<string | undefined> {
  const pin = !entry.node && nodePins.find(({ spec }) => spec === node);
  if (!pin && nodeRole !== "lowest" && nodeRole !== "maintained") return undefined;
  try {
    const listed = pin && (await registry.versions(nodePackageFor(engine.architecture)))?.versions[node];
    if (!listed) await images.ensure({ node, toolchain: false, sandbox });
  } catch (error) {
    const isAbsent = error instanceof SourceError && error.isAbsent;
    if (pin && isAbsent) return `${pin.file} pins Node ${node}, and no image of it could be found`;
    // The image of an early version may be on a Debian whose mirrors are gone, so that no set-up command works in it.
    if (!pin && error instanceof PkgtestError && (isAbsent || registry.offline || nodeRole === "lowest"))
      return `no image of Node ${node} could be made: ${error.message.split("\n", 1)[0]}`;
    // The project itself meets any other error again, and reports it.
  }
  return undefined;
}
