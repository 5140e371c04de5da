// The tools that both checks of types mount.
import type { ProjectSpec } from "../../model/project.js";
import type { SuiteContext } from "../../model/suite.js";
import type { SandboxPlatform, Tool } from "../../model/tool.js";

export const NODE_TYPES = "@types/node";

export function nativeCompilerOf(version: string, { architecture }: SandboxPlatform): Tool {
  const name = `@typescript/typescript-linux-${architecture}`;
  return { packages: { [name]: version }, programs: { [name]: "lib/tsc" } };
}

/** Older ones lack what the declarations of common tools use. */
export function nodeTypesRange({ node }: ProjectSpec): string {
  return `<=${Math.max(22, Number.parseInt(node, 10))}`;
}

/** Undefined where the project has Node's types itself. */
export async function nodeTypesFor({ project, packed, resolveVersion }: SuiteContext): Promise<Tool | undefined> {
  const { name, peerDependencies } = packed.manifest;
  if (name === NODE_TYPES || NODE_TYPES in { ...peerDependencies, ...project.entry.additionalDependencies })
    return undefined;
  return { packages: { [NODE_TYPES]: await resolveVersion(NODE_TYPES, nodeTypesRange(project)) } };
}
