// What a TypeScript consumer of the package would have installed of their own accord.

import minVersion from "semver/ranges/min-version.js";
import validRange from "semver/ranges/valid.js";
import { toolRangeIn } from "../../model/dependencies.js";
import type { Manifest } from "../../model/package.js";
import type { ProjectSpec } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../model/suite.js";
import type { SandboxPlatform, Tool } from "../../model/tool.js";
import { settingsIn } from "../check.js";
import { NODE_TYPES, nativeCompilerOf, nodeTypesFor, nodeTypesRange } from "../shared/compilers.js";
import { MAX_MANIFEST_BYTES } from "../shared/loads.js";
import { typesSettings } from "./settings.js";

const OLD_TYPESCRIPT = "5.0";
export const DEFAULT_TYPESCRIPT = "5.9.0";

/** The ranges of TypeScript, of Node's types, and of the types that come with the package's peers. */
function usualRanges(project: ProjectSpec, manifest: Manifest): Record<string, string> {
  const { peerDependencies, devDependencies } = manifest;
  // 6 is the last with a JavaScript API. It rejects some older declarations, so it is for authors who have moved on.
  const hasMovedOn = Number.parseInt(oldestTypeScriptOf(manifest, project.rootTools) ?? "", 10) >= 6;
  const ofPeers = Object.keys(peerDependencies ?? {})
    .map(typesPackageOf)
    .filter((name) => devDependencies?.[name] !== undefined)
    // Some managers leave a range such as "catalog:" in devDependencies.
    .map((name) => [name, validRange(devDependencies?.[name]) ?? "*"]);
  return {
    ...Object.fromEntries(ofPeers),
    [NODE_TYPES]: nodeTypesRange(project),
    typescript: hasMovedOn ? "^6.0.0" : `~${DEFAULT_TYPESCRIPT}`,
  };
}

export function typeToolRanges(project: ProjectSpec, manifest: Manifest): Record<string, string | string[]> {
  const ranges = usualRanges(project, manifest);
  return { ...ranges, typescript: [ranges.typescript ?? [], otherCompilerRanges(project)].flat() };
}

export function otherCompilerRanges(project: ProjectSpec): string[] {
  return settingsIn(project, typesSettings).typescript ?? [OLD_TYPESCRIPT, "latest"];
}

export function isNative(version: string): boolean {
  return Number.parseInt(version, 10) >= 7;
}

export function compilerTool(version: string, platform: SandboxPlatform): Tool {
  return isNative(version) ? nativeCompilerOf(version, platform) : { packages: { typescript: version } };
}

export interface TypeTools {
  /** The usual compiler's version. */
  typescript: string;
  /** Absent where the project has Node's types itself. */
  nodeTypes?: Tool;
  /** The types of peers, which import those peers and so must be installed beside them. */
  ofPeers: Record<string, string>;
}

export async function typeToolsFor(context: SuiteContext): Promise<TypeTools> {
  const { project, packed, resolveVersion } = context;
  const { name: own, peerDependencies } = packed.manifest;
  const tools: TypeTools = { typescript: "", ofPeers: {} };
  const isInProject = (name: string): boolean =>
    name === own || Object.hasOwn({ ...peerDependencies, ...project.entry.additionalDependencies }, name);
  await Promise.all(
    Object.entries(usualRanges(project, packed.manifest)).map(async ([name, range]) => {
      if (name === "typescript") tools.typescript = await resolveVersion(name, range);
      else if (isInProject(name)) return;
      else if (name === NODE_TYPES) tools.nodeTypes = await nodeTypesFor(context);
      else {
        // Types that are not published show as a note of what could not be checked.
        const version = await resolveVersion(name, range).catch(() => undefined);
        if (version) tools.ofPeers[name] = version;
      }
    }),
  );
  return tools;
}

/** The author's types for a peer may clash with the version of it that was installed. The check can do without them. */
export async function addTypesOfPeers(
  sandbox: ProjectSandbox,
  ofPeers: TypeTools["ofPeers"],
): Promise<StepResult | undefined> {
  if (Object.keys(ofPeers).length === 0) return undefined;
  const path = `${SANDBOX_PATHS.project}/package.json`;
  const contents = await sandbox.readFile(path, MAX_MANIFEST_BYTES);
  const installed = await sandbox.addDependencies(ofPeers);
  if (installed.status === "passed" || installed.limit || installed.timedOut || !contents) return installed;
  await sandbox.writeFiles([{ path, contents }]);
  return sandbox.addDependencies({});
}

/** An `@types` package is imported by the name of the package that it describes. */
export function importedNameOf(name: string): string {
  return name.startsWith("@types/") ? name.slice("@types/".length).replace(/^(.*)__/, "@$1/") : name;
}

export function typesPackageOf(name: string): string {
  return `@types/${name.replace(/^@(.*)\//, "$1__")}`;
}

/** The oldest TypeScript that the author may have built with, where package.json says. */
export function oldestTypeScriptOf(manifest: Manifest, rootTools?: ProjectSpec["rootTools"]): string | undefined {
  const { devDependencies, dependencies, peerDependencies } = manifest;
  const range = toolRangeIn([devDependencies, dependencies, rootTools, peerDependencies], "typescript");
  return range && validRange(range) !== "*" ? minVersion(range)?.version : undefined;
}
