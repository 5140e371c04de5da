// What the install audit knows of a dependency. It is read on the host, where the package cannot change the answer.
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import { writeFileAtomic } from "../base/atomic.js";
import { distinct } from "../base/lists.js";
import { recordIn, stringsOf } from "../base/records.js";
import { GB, MB } from "../base/units.js";
import { dependenciesOf } from "../model/dependencies.js";
import { installScriptsOf } from "../model/install-scripts.js";
import type { TarballPackage } from "./client.js";
import { integrityOf } from "./integrity.js";
import { rulesOut } from "./platform-list.js";
import type { PublishedVersion } from "./registry.js";

interface Contents {
  /** The tarball's own package first. */
  packages: TarballPackage[];
  isForLinux: boolean;
}

const PACKAGE_FILE = /^[^/]*\/((?:node_modules\/(?:@[^/]+\/)?[^/]+\/)*)(package\.json|binding\.gyp)$/;
const LARGEST_MANIFEST = 4 * MB;
const MOST_PACKAGES = 5000;
const MOST_UNPACKED = 4 * GB;

export async function packagesInTarball(tarball: string, published: PublishedVersion): Promise<TarballPackage[]> {
  const file = path.join(path.dirname(tarball), "packages.json");
  // Without a hash, the tarball may no longer be the one that was read before.
  let contents = integrityOf(published.dist) && (await readCached(file));
  if (!contents) {
    contents = await readContents(tarball);
    await writeFileAtomic(file, JSON.stringify(contents)).catch(() => {});
  }
  // Yarn 1 downloads every platform's optional packages. It goes by the tarball's word, and the others by the registry's.
  if (!contents.isForLinux && rulesOut(published.os, "linux")) return [];
  // npm runs the scripts in the registry's metadata, which a publisher can make differ from the tarball's.
  const listed = describe(published, false);
  const [own = listed, ...bundled] = contents.packages;
  const differing = Object.entries(listed.scripts).map(([event, command]) =>
    [undefined, command].includes(own.scripts[event]) ? [event, command] : [`${event} (in the registry)`, command],
  );
  const scripts = { ...own.scripts, ...Object.fromEntries(differing) };
  return [{ ...own, name: published.name, version: published.version, scripts }, ...bundled];
}

async function readCached(file: string): Promise<Contents | undefined> {
  try {
    const contents: Contents = JSON.parse(await fs.promises.readFile(file, "utf8"));
    return contents.packages.every(({ dependencies, scripts }) => dependencies && scripts) ? contents : undefined;
  } catch {
    return undefined;
  }
}

/** Of an archive that cannot be read to its end, what came before the fault. */
async function readContents(tarball: string): Promise<Contents> {
  const { extract } = await import("tar-stream");
  const describers = new Map<string, (hasGyp: boolean) => TarballPackage>();
  const withGyp = new Set<string>();
  const entries = extract();
  let isForLinux = true;
  const read = async (): Promise<void> => {
    let unpacked = 0;
    for await (const entry of entries) {
      const size = entry.header.size ?? 0;
      const [, folder, name] = PACKAGE_FILE.exec(path.posix.normalize(entry.header.name)) ?? [];
      unpacked += size + 512;
      if (unpacked > MOST_UNPACKED || describers.size + withGyp.size > MOST_PACKAGES) break;
      if (folder !== undefined && name === "binding.gyp") withGyp.add(folder);
      if (folder === undefined || name !== "package.json" || size > LARGEST_MANIFEST) {
        entry.resume();
        continue;
      }
      const chunks: Buffer[] = [];
      for await (const chunk of entry) chunks.push(chunk as Buffer);
      const manifest = recordIn(new TextDecoder().decode(Buffer.concat(chunks))) ?? {};
      if (folder === "") isForLinux = !rulesOut(manifest.os, "linux");
      const [plain, native] = [describe(manifest, false), describe(manifest, true)];
      describers.set(folder, (hasGyp) => (hasGyp ? native : plain));
    }
  };
  await Promise.allSettled([pipeline(fs.createReadStream(tarball), zlib.createGunzip(), entries), read()]);
  if (!describers.has("")) return { packages: [], isForLinux };
  const inOrder = [...describers].sort(([a], [b]) => a.length - b.length);
  return { packages: inOrder.map(([folder, describer]) => describer(withGyp.has(folder))), isForLinux };
}

function describe(manifest: Record<string, unknown>, hasGyp: boolean): TarballPackage {
  const { name = "", version = "" } = stringsOf(manifest);
  const found = installScriptsOf({ scripts: stringsOf(manifest.scripts), gypfile: manifest.gypfile }, hasGyp);
  const scripts = Object.fromEntries(Object.entries(found).map(([event, command]) => [event, command.slice(0, 4096)]));

  const dependencies = distinct(dependenciesOf(manifest).map((dependency) => dependency.name));
  return { name, version, dependencies, node: stringsOf(manifest.engines).node, scripts };
}
