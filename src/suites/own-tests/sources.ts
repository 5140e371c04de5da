// Works out which source each packed module was built from, and writes the module that takes that source's place.
import { posix } from "node:path";
import { recordIn } from "../../base/records.js";
import { entryPointsOf } from "../../model/entry-points.js";
import type { Tarball } from "../../model/package.js";
import { DECLARATION, JAVASCRIPT } from "../../model/package-files.js";

const EXTENSIONS = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"];
const SOURCE_FOLDERS = ["src", "source", "sources", "lib", ""];
const BUILD_FOLDER = /^(dist[\w-]*|lib|build|out|output|pkg|es|esm|es6|es20\d\d|cjs|mjs|commonjs|module|node|src)\//;
const FORMAT = /([.-](esm?|cjs|modern|module|node|common|development|dev|legacy-esm))*\.[cm]?js$/;

export interface Layout {
  /** Relative to the package's folder. */
  repositoryFiles: ReadonlySet<string>;
  /** Those of the packed source maps that could be read, by their module. */
  maps: Map<string, string>;
  /** From tsconfig.json. */
  rootDir?: string;
  outDir?: string;
  /** The folder that is published. */
  from: string;
}

/** By source, the packed file. Of several builds of one source, that which `method` would load wins. */
export function builtFilesOf(
  { manifest, files }: Pick<Tarball, "manifest" | "files">,
  layout: Layout,
  method: "import" | "require",
): Map<string, string> {
  const { repositoryFiles, from } = layout;
  const other = method === "import" ? "require" : "import";
  const entries = [method, other]
    .flatMap((way) => entryPointsOf(manifest, files, ["node", way]))
    .filter(({ role }) => role !== "incidental");
  const isEntry = new Set(entries.map(({ target }) => posix.join(from, target)));
  const built = new Map<string, string>();
  const pair = (file: string, candidates: string[]): void => {
    const path = posix.join(from, file);
    if (!JAVASCRIPT.test(file) || !files.includes(file)) return;
    // A file that is in the repository too is its own source, unless a folder of sources has its namesake.
    const mayBeSource = (each: string): boolean =>
      each !== path &&
      !isEntry.has(each) &&
      (!repositoryFiles.has(path) || (BUILD_FOLDER.test(file) && /^(src|sources?)\//.test(each)));
    const source = candidates.find((each) => repositoryFiles.has(each) && !DECLARATION.test(each) && mayBeSource(each));
    if (source && !built.has(source)) built.set(source, file);
  };
  for (const { target, subpath } of entries) {
    const names =
      subpath === "." ? ["index", "main", posix.basename(manifest.name)] : [subpath.slice(2).replace(JAVASCRIPT, "")];
    pair(target, [...mapped(target, layout, true), ...spelled([...stemsOf(target, layout), ...names], layout)]);
  }
  // The other modules must be of the entry points' own build, or a class would exist twice.
  const nearness = (file: string): number => {
    const { target = "" } = entries[0] ?? {};
    return (
      Number(file.startsWith(`${posix.dirname(target)}/`)) * 1000 +
      Number(posix.extname(file) === posix.extname(target)) * 100 -
      file.split("/").length
    );
  };
  for (const file of files.filter((each) => JAVASCRIPT.test(each)).sort((a, b) => nearness(b) - nearness(a)))
    if (!isEntry.has(posix.join(from, file)))
      pair(file, [
        ...mapped(file, layout, false),
        ...(layout.maps.has(file) ? [] : spelled(stemsOf(file, layout), layout)),
      ]);
  return built;
}

/** A map with one source names it. A bundle's has many, and lists no entry point that only exports the others. */
function mapped(file: string, { maps, from }: Layout, isEntry: boolean): string[] {
  const { sources, sourceRoot } = recordIn(maps.get(file)) ?? {};
  const paths = (Array.isArray(sources) ? sources : []).map((each) =>
    posix.join(from, posix.dirname(file), String(sourceRoot ?? ""), String(each)),
  );
  const stem = posix.basename(file).replace(FORMAT, "");
  const isNamesake = (path: string): boolean => posix.parse(path).name === stem;
  return paths
    .filter((path) => isNamesake(path) && (isEntry || paths.length === 1))
    .sort((a, b) => a.length - b.length)
    .slice(0, paths.length === 1 ? 1 : 0);
}

/** `dist/esm/parse.mjs` may be `dist/esm/parse`, `esm/parse` or `parse` under a folder of sources. */
function stemsOf(file: string, { outDir }: Layout): string[] {
  const stems = [file.replace(FORMAT, "")];
  if (outDir && file.startsWith(`${outDir}/`)) stems.push(file.slice(outDir.length + 1).replace(FORMAT, ""));
  for (const stem of stems) if (BUILD_FOLDER.test(stem)) stems.push(stem.replace(BUILD_FOLDER, ""));
  return stems;
}

function spelled(stems: string[], { rootDir }: Layout): string[] {
  const folders = [...(rootDir ? [rootDir] : []), ...SOURCE_FOLDERS];
  return folders.flatMap((folder) =>
    stems.flatMap((stem) =>
      [stem, `${stem}/index`].flatMap((name) =>
        EXTENSIONS.map((extension) => posix.join(folder, `${name}.${extension}`)),
      ),
    ),
  );
}

/** A module in the source's own format that offers what the built file does. Both paths start from one folder. */
export function standInFor(source: string, text: string, built: string): string {
  const relative = posix.relative(posix.dirname(source), built);
  const request = JSON.stringify(relative.startsWith("../") ? relative : `./${relative}`);
  const head = "// @ts-nocheck\n";
  if (/^export\s*=/m.test(text)) return `${head}export = require(${request});\n`;
  if (!/^\s*(export|import)\b(?!\s*\()/m.test(text)) return `${head}module.exports = require(${request});\n`;
  const all = `${head}export * from ${request};\n`;
  if (!/^\s*export\s+default\b|\bas\s+default\b|\{\s*default\s*[,}]/m.test(text)) return all;
  // Node gives CommonJS a default export that is all of it.
  return `${all}import * as built from ${request};\nexport default built.default?.__esModule ? built.default.default : built.default;\n`;
}
