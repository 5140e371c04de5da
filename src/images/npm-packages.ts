// The parts of an image that come from the npm registry: Node itself, npm and corepack.
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import { MB } from "../base/units.js";
import type { Architecture } from "../model/names.js";
import { nodePackageFor } from "../model/node-package.js";
import type { Registry } from "../registry/registry.js";
import { SourceError } from "./source-error.js";
import { layerOf } from "./tar.js";

const PREFIX = "usr/local";
/** OpenSSL's headers come for some twenty platforms, and outweigh the rest. */
const FOREIGN_HEADERS = /^include\/node\/openssl\/archs\/(?!linux-x86_64|linux-aarch64)/;

/** The tarballs that `nodeLayer` needs. */
export async function fetchNode(
  registry: Registry,
  node: string,
  architecture: Architecture,
): Promise<[string, string]> {
  const name = nodePackageFor(architecture);
  const [list, npm] = await Promise.all([registry.versions(name), newestFor(registry, "npm", node)]);
  const release = list?.versions[node] ?? (await registry.versions(name, { fresh: true }))?.versions[node];
  if (!release) {
    throw new SourceError(
      `The npm registry has no ${name}@${node} to make an image from.`,
      `Choose a Node version that "npm view ${name} versions" lists.`,
      true,
    );
  }
  return [await registry.tarball({ name, version: node, dist: release.dist }), npm];
}

/** Node, its headers and npm, laid out as in the official images. */
export function nodeLayer([node, npm]: [string, string]): Readable {
  const inPackage = (path: string): string => path.slice(path.indexOf("/") + 1);
  return layerOf(async (layer) => {
    await layer.copy(gunzipped(node), (path) => {
      const file = inPackage(path);
      return /^(bin\/node$|include\/)/.test(file) && !FOREIGN_HEADERS.test(file) ? `${PREFIX}/${file}` : undefined;
    });
    await layer.copy(gunzipped(npm), (path) =>
      /^(docs|man)\//.test(inPackage(path)) ? undefined : `${PREFIX}/lib/node_modules/npm/${inPackage(path)}`,
    );
    for (const bin of ["npm", "npx"]) {
      layer.add({
        name: `${PREFIX}/bin/${bin}`,
        type: "symlink",
        linkname: `../lib/node_modules/npm/bin/${bin}-cli.js`,
      });
    }
  });
}

/** The tarball of a package's newest release that runs on that Node. */
export async function newestFor(registry: Registry, name: string, node: string): Promise<string> {
  const { versions = {}, latest } = (await registry.versions(name)) ?? {};
  const runsOnNode = (version: string): boolean => semver.satisfies(node, versions[version]?.node ?? "<0");
  const version = semver.maxSatisfying(Object.keys(versions).filter(runsOnNode), latest ? `<=${latest}` : "*") ?? "";
  const release = versions[version];
  if (!release) {
    throw new PkgtestError(
      `The npm registry has no release of ${name} that runs on Node ${node}.`,
      `Images need it. Check that your registry serves ${name}, and choose Node 16 or later.`,
    );
  }
  return registry.tarball({ name, version, dist: release.dist });
}

function gunzipped(file: string): Readable {
  const gunzip = createGunzip({ chunkSize: MB });
  return createReadStream(file, { highWaterMark: MB })
    .on("error", (error) => gunzip.destroy(error))
    .pipe(gunzip);
}
