// What a package's file names and package.json say about its files.

import { posix } from "node:path";
import { oncePer } from "../base/memoize.js";
import { isRecord } from "../base/records.js";
import type { Manifest } from "./package.js";

export const DECLARATION = /\.d\.[cm]?ts$/;
export const JAVASCRIPT = /\.[cm]?js$/;
export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|tsx)$/;

/** A path in package.json, as the tarball lists it. */
export function fileOf(path: string): string {
  return posix.normalize(path).replace(/^\/+/, "");
}

/** The file that `require` finds for a path that may lack its extension, or be a folder. */
export function withExtension(path: string, files: ReadonlySet<string>): string | undefined {
  return ["", ".js", ".json", ".node", "/index.js", "/index.json", "/index.node"]
    .map((ending) => fileOf(`${path}${ending}`))
    .find((file) => files.has(file));
}

/** The file that a relative `require` in another file finds. The package's own folder stands for its `main`. */
export function fileMeantBy(
  from: string,
  request: string,
  { main }: Manifest,
  files: ReadonlySet<string>,
): string | undefined {
  const path = posix.join(posix.dirname(from), request);
  const isRoot = path === "." || path === "./";
  return (isRoot && typeof main === "string" ? withExtension(main, files) : undefined) ?? withExtension(path, files);
}

/** The file of each bin, by the bin's name. */
export function binsOf({ name, bin, directories }: Manifest, files: readonly string[]): Map<string, string> {
  let declared: [string, unknown][] = [];
  if (typeof bin === "string") declared = [[name, bin]];
  else if (Array.isArray(bin)) declared = bin.map((file) => [String(file), file]);
  else if (isRecord(bin)) declared = Object.entries(bin);
  else if (isRecord(directories) && typeof directories.bin === "string") {
    const folder = fileOf(`${directories.bin}/`);
    declared = files.filter((file) => file.startsWith(folder) && !file.includes("/.")).map((file) => [file, file]);
  }
  return new Map(
    declared.flatMap(([key, file]) => (file && typeof file === "string" ? [[posix.basename(key), fileOf(file)]] : [])),
  );
}

/** The `types` or `typings` field, and the declaration file that it means. */
export function typesOf(manifest: Manifest, files: ReadonlySet<string>): { field: string; file: string } | undefined {
  const field = manifest.types ? "types" : "typings";
  const path = manifest[field];
  if (!path || typeof path !== "string") return undefined;
  const candidates = [path, `${path}.d.ts`, `${path}.ts`, `${path}/index.d.ts`, declarationBeside(path)].map(fileOf);
  return {
    field,
    file: candidates.find((file) => files.has(file)) ?? fileOf(/\.[cm]?[jt]sx?$/.test(path) ? path : `${path}.d.ts`),
  };
}

/** The files that a request may mean. */
export function spellingsOf(request: string): string[] {
  if (JAVASCRIPT.test(request)) return [request];
  const folder = request.replace(/\.d\.ts$/, "/index.d.ts");
  return [request, folder, ...[".js", ".json", ".node", "/index.js", "/index.json"].map((ending) => request + ending)];
}

/** The hash that a bundler puts in a file's name: `chunk-A1B2C3D4.js`, `index.5f3a9c1e.mjs`, `dep-Cq3_x-7Z.js`. */
const HASH = /([-./ ]|^)(?=[\w-]{0,7}[A-Z\d])(?:[\w-]{8}|[\dA-Za-z]{6,32})(?=(?:\.d)?\.(?:[cm]?[jt]s|css)\b)/g;

export function withoutHashes(text: string): string {
  return text.replace(HASH, (found, before: string) =>
    // A whole name, such as "/Button.js", is a hash only if it looks like nothing else.
    /[-.]/.test(before) || /^.?[\da-f]{8,}$/.test(found) ? before : found,
  );
}

/** `sha256`, `utf16le`, `Provider` or `sha3-256`, which a bundler's hash resembles only by chance. */
const WORDS = /^(?![\da-f]{8,}$)(?:[A-Z]?[a-z]{2,}(?:[A-Z][a-z]{2,})*(?:\d+[a-z]{0,3})?|\d+[a-z]{0,3})?$/;

function hasRandomHash(file: string): boolean {
  const hashes = [...file.matchAll(HASH)].filter(([found]) => withoutHashes(`${found}.js`) !== `${found}.js`);
  return hashes.some(([found]) => !found.split(/[-_./ ]/).every((piece) => WORDS.test(piece)));
}

/** The files whose names have a bundler's hash. One that reads as words has, if a chunk of `others` took its place. */
export function hashedNamesAmong(files: readonly string[], others: readonly string[]): Set<string> {
  const renamed = new Set(others.filter((file) => !setOf(files).has(file) && hasRandomHash(file)).map(withoutHashes));
  return new Set(
    files.filter((file) => hasRandomHash(file) || (withoutHashes(file) !== file && renamed.has(withoutHashes(file)))),
  );
}

const setOf = oncePer((files: readonly string[]): ReadonlySet<string> => new Set(files));

/** A wildcard can give thousands of failures, each of which asks about thousands of files. */
export function packedFiles({ files }: { files: readonly string[] }): ReadonlySet<string> {
  return setOf(files);
}

export function isPacked(request: string, facts: { files: readonly string[] }): boolean {
  return spellingsOf(request).some((file) => packedFiles(facts).has(file));
}

export function declarationBeside(file: string): string {
  return file.replace(/(?<!\.d)\.([cm]?)[jt]s$/, ".d.$1ts");
}

export function isTyped(file: string): boolean {
  return DECLARATION.test(file) || TYPESCRIPT.test(file);
}
