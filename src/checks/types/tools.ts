// What a TypeScript consumer of the package would have installed of their own accord.
import minVersion from "semver/ranges/min-version.js";
import validRange from "semver/ranges/valid.js";
import type { Manifest } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../model/suite.js";
import { MAX_MANIFEST_BYTES } from "../shared/loads.js";

/** An alias, so that it replaces no TypeScript that the package has as a peer. */
export const COMPILER = "pkgtest-typescript";
export const DEFAULT_TYPESCRIPT = "5.9.0";

/** The ranges of TypeScript, of Node's types, and of the types that come with the package's peers. */
export function typeToolRanges(project: Project, manifest: Manifest): Record<string, string> {
  const { peerDependencies, devDependencies } = manifest;
  // 6 is the last with a JavaScript API. It rejects some older declarations, so it is for authors who have moved on.
  const hasMovedOn = Number.parseInt(oldestTypeScriptOf(manifest) ?? "", 10) >= 6;
  const ofPeers = Object.keys(peerDependencies ?? {})
    .map(typesPackageOf)
    .filter((name) => devDependencies?.[name] !== undefined)
    // Some managers leave a range such as "catalog:" in devDependencies.
    .map((name) => [name, validRange(devDependencies?.[name]) ?? "*"]);
  return {
    ...Object.fromEntries(ofPeers),
    // Older ones clash with the peer ranges of common tools, and npm would refuse to install them.
    "@types/node": `<=${Math.max(22, Number.parseInt(project.node, 10))}`,
    typescript: hasMovedOn ? "^6.0.0" : `~${DEFAULT_TYPESCRIPT}`,
  };
}

export async function typeToolsFor({ project, packed, resolveVersion }: SuiteContext): Promise<Record<string, string>> {
  const tools = Object.entries(typeToolRanges(project, packed.manifest)).map(async ([name, range]) => {
    if (name === "typescript") return [[COMPILER, `npm:typescript@${await resolveVersion(name, range)}`]];
    // Types that are not published show as a note of what could not be checked.
    return resolveVersion(name, range).then(
      (version) => [[name, version]],
      (error: unknown) => (name === "@types/node" ? Promise.reject(error) : []),
    );
  });
  return Object.fromEntries((await Promise.all(tools)).flat());
}

/** The author's types for a peer may clash with the version of it that was installed. The check can do without them. */
export async function installTypeTools(sandbox: ProjectSandbox, tools: Record<string, string>): Promise<StepResult> {
  const essential = Object.entries(tools).filter(([name]) => name === COMPILER || name === "@types/node");
  if (essential.length === Object.keys(tools).length) return sandbox.addDependencies(tools);
  const path = `${SANDBOX_PATHS.project}/package.json`;
  const contents = await sandbox.readFile(path, MAX_MANIFEST_BYTES);
  const installed = await sandbox.addDependencies(tools);
  if (installed.status === "passed" || installed.limit || installed.timedOut || !contents) return installed;
  await sandbox.writeFiles([{ path, contents }]);
  return sandbox.addDependencies(Object.fromEntries(essential));
}

/** An `@types` package is imported by the name of the package that it describes. */
export function importedNameOf(name: string): string {
  return name.startsWith("@types/") ? name.slice("@types/".length).replace(/^(.*)__/, "@$1/") : name;
}

export function typesPackageOf(name: string): string {
  return `@types/${name.replace(/^@(.*)\//, "$1__")}`;
}

/** The oldest TypeScript that the author may have built with, where package.json says. */
export function oldestTypeScriptOf({ devDependencies, dependencies, peerDependencies }: Manifest): string | undefined {
  const range = [devDependencies, dependencies, peerDependencies]
    .map((ranges) => validRange(ranges?.typescript))
    .find(Boolean);
  return range && range !== "*" ? minVersion(range)?.version : undefined;
}
