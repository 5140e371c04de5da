// The files that put the tarball in the place of a repository's sources, and those that put the sources back.

import fs from "node:fs/promises";
import path, { posix } from "node:path";
import { parseTsconfig } from "get-tsconfig";
import { MB } from "../../base/units.js";
import { FOR_TESTS } from "../../checks/shared/file-kinds.js";
import { formatsIn } from "../../checks/shared/loads.js";
import { binsOf, JAVASCRIPT } from "../../model/package-files.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectFile, ProjectLink, ReadablePackage } from "../../model/suite.js";
import { builtFilesOf, type Layout, standInFor } from "./sources.js";

/** Each packed module adds its name to this file once it has run. */
export const RAN = "/tmp/pkgtest-ran";
const LARGEST = 64 * MB;
const LARGEST_TEST = MB;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const FOUND_BY_RUNNERS = /(^|\/)(tests?|__tests__)\/|(^|\/)test(-[^/]*)?\.\w+$|[._-](test|spec)\.\w+$/;
const REQUEST = /(mock\w*(?:\.module)?\(\s*|from\s*|(?:require|import)\(\s*)["'](\.[^"']*)["']/gi;
const UNPACKED = ".pkgtest-tarball";

export interface Place {
  /** The repository on the host, and its files. */
  root: string;
  files: string[];
  /** The package's folder in it, and the folder in that which is published. */
  folder: string;
  from: string;
}

export interface Overlay {
  /** The tarball, in a folder of its own, so that a file which it lacks is not found among the sources. */
  unpacked: ProjectFile[];
  /** A link to each packed file at its own path, and a module in the place of each source. */
  tarball: (ProjectFile | ProjectLink)[];
  sources: ProjectFile[];
  /** For tests that import the build itself: a module in the place of each built file, which leads to its source. */
  unbuilt: ProjectFile[];
  /** The test files that mock a source, or import one that has no packed file of its own. */
  mixed: string[];
}

export async function overlayOf(packed: ReadablePackage, place: Place, method: "import" | "require"): Promise<Overlay> {
  const { root, folder, from } = place;
  const prefix = folder ? `${folder}/` : "";
  const repositoryFiles = new Set(
    place.files.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length)),
  );
  // A link is never followed on the host.
  const read = async (file: string, most = LARGEST): Promise<Buffer | undefined> => {
    const whole = path.join(root, folder, file);
    const stat = repositoryFiles.has(file) ? await fs.lstat(whole).catch(() => undefined) : undefined;
    return stat?.isFile() && stat.size <= most ? fs.readFile(whole) : undefined;
  };
  const inSandbox = (file: string): string => posix.join(SANDBOX_PATHS.project, folder, file);

  // A runner would find the tests that are packed, and run them twice.
  const contents = await packed.read((file) => !(SCRIPT.test(file) && FOUND_BY_RUNNERS.test(file)), LARGEST);
  const maps = new Map(
    [...contents].flatMap(([file, text]) => (file.endsWith("js.map") ? [[file.slice(0, -4), text.toString()]] : [])),
  );
  const layout: Layout = { repositoryFiles, maps, from, ...foldersIn(path.join(root, folder)) };
  const builtFor = (way: typeof method): [string, string][] =>
    [...builtFilesOf(packed, layout, way)].filter(([source]) => !isTest(source));
  const formatOf = await formatsIn(packed);
  const bins = new Set(binsOf(packed.manifest, packed.files).values());
  const modeOf = (file: string): number | undefined => (bins.has(file) ? 0o755 : undefined);

  const unpacked: ProjectFile[] = [];
  const written = new Map<string, ProjectFile | ProjectLink>();
  for (const [file, text] of contents) {
    const isCode = JAVASCRIPT.test(file) || (bins.has(file) && /^#!.*node/.test(text.toString("utf8", 0, 80)));
    const [copy, own] = [inSandbox(posix.join(UNPACKED, file)), posix.join(from, file)];
    unpacked.push({
      path: copy,
      contents: isCode ? `${text}\n${markOf(file, formatOf(file) === "esm")}` : text,
      mode: modeOf(file),
    });
    if (own !== "package.json" && !(isTest(own) && repositoryFiles.has(own)))
      written.set(own, { path: inSandbox(own), linkTo: copy });
  }
  const built = builtFor(method);
  for (const [source, file] of built)
    written.set(source, {
      path: inSandbox(source),
      contents: standInFor(source, String(await read(source)), posix.join(from, file)),
    });

  const sources: ProjectFile[] = [];
  for (const file of written.keys()) {
    const original = await read(file);
    if (original) sources.push({ path: inSandbox(file), contents: original, mode: modeOf(file) });
  }
  const unbuilt: ProjectFile[] = [];
  for (const [source, file] of [...builtFor("import"), ...builtFor("require")]) {
    const [own, like] = [posix.join(from, file), formatOf(file) === "esm" ? `export {};\n${await read(source)}` : ""];
    unbuilt.push({ path: inSandbox(own), contents: standInFor(own, like, source) });
  }
  const mixed = built.length > 0 ? await mixedAmong([...repositoryFiles], [...written.keys()], read) : [];
  return { unpacked, tarball: [...written.values()], sources, unbuilt, mixed };
}

function isTest(file: string): boolean {
  return FOR_TESTS.test(file) || FOUND_BY_RUNNERS.test(file);
}

async function mixedAmong(
  files: string[],
  written: string[],
  read: (file: string, most: number) => Promise<Buffer | undefined>,
): Promise<string[]> {
  const stemOf = (file: string): string => file.replace(SCRIPT, "").replace(/\/(index)?$/, "");
  const scripts = files.filter((file) => SCRIPT.test(file));
  const [replaced, sources] = [written, scripts.filter((file) => !isTest(file))].map(
    (list) => new Set(list.map(stemOf)),
  );
  const mixed: string[] = [];
  for (const file of scripts.filter(isTest)) {
    const text = String((await read(file, LARGEST_TEST)) ?? "").replace(/^import type .*/gm, "");
    const reaches = [...text.matchAll(REQUEST)].some(([, how = "", request = ""]) => {
      const stem = stemOf(posix.join(posix.dirname(file), request));
      return sources?.has(stem) && (/^mock/i.test(how) || !replaced?.has(stem));
    });
    if (reaches) mixed.push(file);
  }
  return mixed;
}

/** It comes last, so it moves no line, and shows that the module ran to its end. */
function markOf(file: string, isEsm: boolean): string {
  const append = `appendFileSync(${JSON.stringify(RAN)}, ${JSON.stringify(`${file}\n`)})`;
  if (isEsm) return `;import * as pkgtest$fs from "node:fs"; try { pkgtest$fs.${append}; } catch {}\n`;
  // A runner may take a file for an ES module that Node would not.
  return `;try { (globalThis.process?.getBuiltinModule?.("fs") ?? require("fs")).${append}; } catch {}\n`;
}

function foldersIn(folder: string): Pick<Layout, "rootDir" | "outDir"> {
  try {
    const { rootDir, outDir } = parseTsconfig(path.join(folder, "tsconfig.json")).compilerOptions ?? {};
    const tidy = (each: string | undefined): string | undefined => each && posix.normalize(each).replace(/\/$/, "");
    return { rootDir: tidy(rootDir), outDir: tidy(outDir) };
  } catch {
    // There is none, or it extends a package that is not installed here. The usual layouts are tried all the same.
    return {};
  }
}
