import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { glob } from "../base/glob.js";
import { isRecord } from "../base/records.js";
import type { Manifest } from "../model/package.js";
import { readText } from "./formats/read-text.js";
import { readManifestFields, readManifestText, withPlaceholders } from "./manifest.js";
import { ancestors, isInside } from "./paths.js";

export interface Workspace {
  root: string;
  /** The members, private ones too, in the order of their folders. The root is one only if it lists itself. */
  packages: { folder: string; manifest: Manifest }[];
}

/** The npm, pnpm, Yarn or Bun workspace of which this folder is the root or a member. Nothing outside `within` is. */
export async function findWorkspace(folder: string, within?: string): Promise<Workspace | undefined> {
  const found = await findRoot(path.resolve(folder));
  const isWithin = (each: string): boolean => within === undefined || isInside(each, within);
  if (!found || !isWithin(found.root)) return undefined;
  const packages = found.members.filter(isWithin).map((member) => ({
    folder: member,
    manifest: withPlaceholders(readManifestFields(member) ?? {}, member),
  }));
  return { root: found.root, packages };
}

/** The same search, without reading each member's package.json. */
export async function findWorkspaceRoot(folder: string): Promise<string | undefined> {
  return (await findRoot(folder))?.root;
}

async function findRoot(folder: string): Promise<{ root: string; members: string[] } | undefined> {
  for (const root of ancestors(folder)) {
    const members = await membersOf(root);
    if (root === folder ? members.some((member) => member !== root) : members.includes(folder))
      return { root, members };
  }
  return undefined;
}

async function membersOf(root: string): Promise<string[]> {
  const patterns = await patternsOf(root);
  if (patterns.length === 0) return [];
  const manifests = await glob(
    patterns.map((pattern) => pattern.replaceAll("\\", "/").replace(/\/?$/, "/package.json")),
    { cwd: root, ignore: ["**/node_modules/**", "**/bower_components/**"], expandDirectories: false },
  );
  return manifests.map((manifest) => path.resolve(root, path.dirname(manifest))).sort();
}

async function patternsOf(root: string): Promise<string[]> {
  const pnpmFile = path.join(root, "pnpm-workspace.yaml");
  const pnpmText = readText(pnpmFile);
  if (pnpmText !== undefined) {
    const { parseYaml } = await import("./formats/yaml.js");
    const { value } = parseYaml(pnpmText, pnpmFile);
    // The file may hold nothing but pnpm's settings.
    if (isRecord(value) && value.packages) return asPatterns(value.packages, `${pnpmFile}: "packages"`);
  }
  const file = path.join(root, "package.json");
  // Looking before parsing keeps a broken package.json in some unrelated folder above from stopping the run.
  if (!readManifestText(file)?.includes('"workspaces"')) return [];
  const workspaces = readManifestFields(root)?.workspaces;
  return asPatterns((isRecord(workspaces) ? workspaces.packages : workspaces) ?? [], `${file}: "workspaces"`);
}

function asPatterns(value: unknown, where: string): string[] {
  const patterns = [value].flat();
  if (patterns.every((pattern) => typeof pattern === "string")) return patterns.filter(Boolean);
  throw new PkgtestError(`${where} must be a list of globs.`, 'Write it like ["packages/*"].');
}
