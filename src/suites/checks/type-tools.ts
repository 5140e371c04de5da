// What a TypeScript consumer of the package would have installed of their own accord.
import minVersion from "semver/ranges/min-version.js";
import validRange from "semver/ranges/valid.js";
import type { SuiteContext } from "../suite.js";

/** An alias, so that it replaces no TypeScript that the package has as a peer. */
export const COMPILER = "pkgtest-typescript";

/** TypeScript, Node's types, and the types of the package's peers, which come with the peers themselves. */
export async function typeToolsFor({ project, packed, resolveVersion }: SuiteContext): Promise<Record<string, string>> {
  const { peerDependencies = {}, devDependencies = {} } = packed.manifest;
  const present = { ...peerDependencies, ...project.entry.additionalDependencies };
  // 6 is the last with a JavaScript API. It rejects some older declarations, so it is for authors who have moved on.
  const hasMovedOn = [
    peerDependencies.typescript,
    devDependencies.typescript,
    packed.manifest.dependencies?.typescript,
  ].some((range) => range && validRange(range) && (minVersion(range)?.major ?? 0) >= 6);
  const [compiler, nodeTypes] = await Promise.all([
    resolveVersion("typescript", hasMovedOn ? "^6.0.0" : "~5.9.0"),
    "@types/node" in present ? undefined : resolveVersion("@types/node", `<=${Number.parseInt(project.node, 10)}`),
  ]);
  const ofPeers = Object.keys(peerDependencies)
    .map(typesPackageOf)
    .flatMap((name) => {
      const range = devDependencies[name];
      // A range such as "catalog:" is left in devDependencies by some managers.
      return range === undefined || name in present ? [] : [[name, validRange(range) ? range : "*"]];
    });
  return {
    ...Object.fromEntries(ofPeers),
    ...(nodeTypes && { "@types/node": nodeTypes }),
    [COMPILER]: `npm:typescript@${compiler}`,
  };
}

export function typesPackageOf(name: string): string {
  return `@types/${name.replace(/^@(.*)\//, "$1__")}`;
}
