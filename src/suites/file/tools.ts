import semver from "semver";
import type { FileTests } from "../../model/config.js";
import { toolRangeIn } from "../../model/dependencies.js";
import type { Manifest } from "../../model/package.js";
import type { ProjectSpec } from "../../model/project.js";

/** TypeScript 7 has no API for ts-node to call and cannot resolve through PnP, so it is used only when asked for. */
const DEFAULT_TYPESCRIPT = "<7";

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Whether the tests are compiled, which checks their types. tsx and Bun need no compiler and check none. */
function needsCompiler({ runWith, transforms }: FileTests, paths: string[]): boolean {
  const hasTypeScript = transforms?.typescript !== undefined || paths.some(isTypeScript);
  return runWith.includes("ts-node") || (runWith.includes("node") && hasTypeScript);
}

/** A tool's range comes from the entry's dependencies, its transform, the package's own manifest, or a default. */
export function toolRanges(
  { entry, node, rootTools }: ProjectSpec,
  manifest: Manifest,
  paths: string[] = [],
): Record<string, string> {
  if (!entry.fileTests) return {};
  const { runWith, transforms } = entry.fileTests;
  const options = transforms?.typescript;
  const compiles = needsCompiler(entry.fileTests, paths);
  const tools: [name: string, needed: boolean, configured: string | undefined, fallback: string][] = [
    ["typescript", compiles, options?.version, DEFAULT_TYPESCRIPT],
    ["@types/node", compiles, options?.nodeTypes?.version, `<=${semver.major(node)}`],
    ["tsx", runWith.includes("tsx"), options?.tsx?.version, "latest"],
    ["ts-node", runWith.includes("ts-node"), options?.tsNode?.version, "latest"],
  ];
  const { peerDependencies, dependencies, devDependencies } = manifest;
  return Object.fromEntries(
    tools
      .filter(([, needed]) => needed)
      .map(([name, , configured, fallback]) => [
        name,
        toolRangeIn([entry.additionalDependencies], name) ??
          configured ??
          toolRangeIn([peerDependencies, dependencies, devDependencies, rootTools], name) ??
          fallback,
      ]),
  );
}
