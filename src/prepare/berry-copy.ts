import fs from "node:fs/promises";
import path from "node:path";
import { isRecord } from "../base/records.js";
import { readText } from "../config/formats/read-text.js";
import { readManifest } from "../config/manifest.js";

const NOT_COPIED = new Set(["node_modules", ".git", ".yarn", ".pkgtest", ".yarnrc.yml", "yarn.lock"]);

/**
 * Yarn Berry cannot be told to skip pack scripts or a repository's plugins. This copies the package without them,
 * with enough of its workspace for ranges to be rewritten, and gives the package's folder in the copy.
 */
export async function withoutPackScripts(
  { folder, workspace }: { folder: string; workspace?: { root: string; packages: { folder: string }[] } },
  copy: string,
): Promise<string> {
  const root = workspace?.root ?? folder;
  const inCopy = (original: string): string => path.join(copy, path.relative(root, original));
  await fs.cp(folder, inCopy(folder), {
    recursive: true,
    verbatimSymlinks: true,
    filter: (file) => !NOT_COPIED.has(path.basename(file)),
  });
  for (const member of new Set([root, folder, ...(workspace?.packages.map((each) => each.folder) ?? [])])) {
    const manifest = readManifest(member);
    for (const script of ["prepack", "postpack"]) delete manifest.scripts?.[script];
    await replace(path.join(inCopy(member), "package.json"), JSON.stringify(manifest, null, 2));
  }
  const { parseYaml } = await import("../config/formats/yaml.js");
  const settings = path.join(root, ".yarnrc.yml");
  const { value } = parseYaml(readText(settings) ?? "", settings);
  const { catalog, catalogs } = isRecord(value) ? value : {};
  await replace(path.join(copy, ".yarnrc.yml"), JSON.stringify({ catalog, catalogs }));
  await replace(path.join(copy, "yarn.lock"), "");
  return inCopy(folder);
}

/** The copy may hold a link by that name, which must not be written through. */
async function replace(file: string, contents: string): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.rm(file, { force: true });
  await fs.writeFile(file, contents);
}
