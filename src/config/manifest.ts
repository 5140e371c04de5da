import path from "node:path";
import validRange from "semver/ranges/valid.js";
import { PkgtestError } from "../base/errors.js";
import { INPUT_LIMITS } from "../base/input-limits.js";
import { isRecord, stringsOf } from "../base/records.js";
import type { Manifest } from "../model/package.js";
import { parseJson } from "./formats/json.js";
import { decodeText, readText } from "./formats/read-text.js";
import { existing } from "./paths.js";

/** A package.json that npm installs must not be refused here for a stray byte in its author's name. */
const AS_NPM_READS = [INPUT_LIMITS.manifestBytes, "replace"] as const;

/** A workspace root may lack a name and a version. It then gets its folder's name and 0.0.0, and is private. */
export function readManifest(folder: string): Manifest {
  const file = path.join(folder, "package.json");
  const fields = readManifestFields(folder);
  if (!fields) {
    throw new PkgtestError(
      `There is no package.json in ${folder}.`,
      "Run pkgtest in a package's folder, or name one with --package <folder | tarball | name@version>.",
    );
  }
  const isRoot = fields.workspaces !== undefined || existing(folder, ["pnpm-workspace.yaml"]).length > 0;
  return identified(isRoot ? withPlaceholders(fields, folder) : fields, file);
}

/** For a package.json out of a tarball. `where` names it in errors. */
export function parseManifest(bytes: Uint8Array, where: string): Manifest {
  return identified(parseFields(decodeText(bytes, where, ...AS_NPM_READS), where), where);
}

/** Whatever the folder's package.json holds, with no field required. */
export function readManifestFields(folder: string): Partial<Manifest> | undefined {
  const file = path.join(folder, "package.json");
  const text = readManifestText(file);
  return text === undefined ? undefined : parseFields(text, file);
}

export function readManifestText(file: string): string | undefined {
  return readText(file, ...AS_NPM_READS);
}

/** No manager publishes a workspace's root or member that lacks a name or a version, so it counts as private. */
export function withPlaceholders(fields: Partial<Manifest>, folder: string): Manifest {
  const unpublishable = fields.name && fields.version ? {} : { private: true };
  return { name: path.basename(folder), version: "0.0.0", ...fields, ...unpublishable };
}

function parseFields(text: string, where: string): Partial<Manifest> {
  const fields = parseJson(text, where);
  if (isRecord(fields)) return fields;
  throw new PkgtestError(
    `${where}:1: expected a JSON object.`,
    'Start from { "name": "my-package", "version": "1.0.0" }.',
  );
}

function identified(fields: Partial<Manifest>, where: string): Manifest {
  for (const [field, example] of Object.entries({ name: "my-package", version: "1.0.0" })) {
    const value = fields[field];
    if (typeof value === "string" && value.trim()) continue;
    throw new PkgtestError(
      value === undefined ? `${where} has no "${field}".` : `${where}: "${field}" must be text that is not empty.`,
      `A package cannot be packed without one: write, say, "${field}": "${example}".`,
    );
  }
  return fields as Manifest;
}

/** The first entry of `devEngines` for one of these tools. The field holds one, or a list of which any will do. */
export function devEngineOf(
  { devEngines }: Partial<Manifest>,
  kind: "runtime" | "packageManager",
  names: string[],
): { name: string; version?: string } | undefined {
  const { name, version } =
    [Object(devEngines)[kind]]
      .flat()
      .map(stringsOf)
      .find((each) => names.includes(each.name ?? "")) ?? {};
  const range = version?.replace(/\+.*/, "");
  return name ? { name, version: range && validRange(range) ? range : undefined } : undefined;
}
