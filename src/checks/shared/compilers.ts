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

type Resolving = Pick<SuiteContext, "project" | "packed"> & { resolveVersion: SuiteContext["findVersion"] };

/** Undefined where the project has Node's types itself. */
export async function nodeTypesFor({ project, packed, resolveVersion }: Resolving): Promise<Tool | undefined> {
  const { name, peerDependencies } = packed.manifest;
  const isInProject =
    name === NODE_TYPES || NODE_TYPES in { ...peerDependencies, ...project.entry.additionalDependencies };
  const version = isInProject ? undefined : await resolveVersion(NODE_TYPES, nodeTypesRange(project));
  return version ? { packages: { [NODE_TYPES]: version } } : undefined;
}
