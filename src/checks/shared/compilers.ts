// The tools that both checks of types mount.
import type { ProjectSpec } from "../../model/project.js";
import type { ProjectSandbox, SuiteContext } from "../../model/suite.js";
import type { SandboxPlatform, Tool } from "../../model/tool.js";
import type { NativePaths } from "./native-api.js";

export const NODE_TYPES = "@types/node";

export function nativeCompilerOf(version: string, { architecture }: SandboxPlatform): Tool {
  const name = `@typescript/typescript-linux-${architecture}`;
  return { packages: { [name]: version }, programs: { [name]: "lib/tsc" } };
}

/** The API is not stable yet, so the probes are written for one minor. */
export const NATIVE_API = "~7.1.0";

/** Undefined where the registry has none that runs here. */
export async function nativeApiFor({ findVersion, platform }: SuiteContext): Promise<Tool | undefined> {
  const version = await findVersion("typescript", NATIVE_API);
  if (!version) return undefined;
  const native = nativeCompilerOf(version, platform);
  const [name = ""] = Object.keys(native.packages);
  if (!(await findVersion(name, version))) return undefined;
  return { ...native, packages: { typescript: version, ...native.packages } };
}

export async function nativePathsOf(tool: Tool, sandbox: ProjectSandbox): Promise<NativePaths> {
  const folder = await sandbox.toolFolder(tool);
  const [[name, program] = []] = Object.entries(tool.programs ?? {});
  return { api: `${folder}/typescript`, compiler: `${folder}/${name}/${program}` };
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
