// What the install audit knows of a dependency. It is read on the host, where the package cannot change the answer.
import fs from "node:fs";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { INPUT_LIMITS, LimitError } from "../base/input-limits.js";
import { recordIn, stringsOf } from "../base/records.js";
import { installScriptsOf } from "../model/install-scripts.js";
import { asInstalled } from "../model/installed-package.js";
import { rulesOut } from "../model/platform-list.js";
import type { TarballPackage } from "./client.js";
import { integrityOf } from "./integrity.js";
import { forEachFile } from "./read-tarball.js";
import type { PublishedVersion } from "./registry.js";

interface Contents {
  /** The tarball's own package first. */
  packages: TarballPackage[];
  isForLinux: boolean;
}

const PACKAGE_FILE = /^((?:node_modules\/(?:@[^/]+\/)?[^/]+\/)*)(package\.json|binding\.gyp)$/;
const MOST_PACKAGES = 5000;

export async function packagesInTarball(tarball: string, published: PublishedVersion): Promise<TarballPackage[]> {
  const file = path.join(path.dirname(tarball), "packages-2.json");
  // Without a hash, the tarball may no longer be the one that was read before.
  let contents = integrityOf(published.dist) && (await readCached(file));
  if (!contents) {
    contents = await readContents(tarball, `of ${published.name}@${published.version}`);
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
async function readContents(tarball: string, label: string): Promise<Contents> {
  const describers = new Map<string, (hasGyp: boolean) => TarballPackage>();
  const withGyp = new Set<string>();
  let isForLinux = true;
  await forEachFile(tarball, label, (file) => {
    const [, folder, name] = PACKAGE_FILE.exec(file) ?? [];
    if (folder === undefined || (folder !== "" && describers.size + withGyp.size > MOST_PACKAGES)) return undefined;
    if (name === "binding.gyp") return void withGyp.add(folder);
    const take = (bytes: Buffer): void => {
      const manifest = recordIn(new TextDecoder().decode(bytes)) ?? {};
      if (folder === "") isForLinux = !rulesOut(manifest.os, "linux");
      const [plain, native] = [describe(manifest, false), describe(manifest, true)];
      describers.set(folder, (hasGyp) => (hasGyp ? native : plain));
    };
    return { maxBytes: INPUT_LIMITS.manifestBytes, take };
  }).catch((error: unknown) => {
    if (error instanceof LimitError) throw error;
  });
  if (!describers.has("")) return { packages: [], isForLinux };
  const inOrder = [...describers].sort(([a], [b]) => a.length - b.length);
  return { packages: inOrder.map(([folder, describer]) => describer(withGyp.has(folder))), isForLinux };
}

function describe(manifest: Record<string, unknown>, hasGyp: boolean): TarballPackage {
  const { name = "", version = "" } = stringsOf(manifest);
  const found = installScriptsOf({ scripts: stringsOf(manifest.scripts), gypfile: manifest.gypfile }, hasGyp);
  const scripts = Object.fromEntries(Object.entries(found).map(([event, command]) => [event, command.slice(0, 4096)]));

  return { ...asInstalled({ ...manifest, name, version }), scripts };
}
