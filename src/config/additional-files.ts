import fs from "node:fs";
import path from "node:path";
import { messageOf, PkgtestError } from "../base/errors.js";
import { relativePath } from "../base/slashes.js";
import type { AdditionalFile } from "../model/config.js";
import { type KeyPath, placeOf } from "./formats/document.js";
import { isInside, resolvePath } from "./paths.js";
import { isNpmrc } from "./sandbox.js";
import type { WrittenEntry } from "./schema/config.js";
import { type Origin, under } from "./settings.js";
import type { Sources } from "./sources.js";
import type { AddFilePerTestProjectCreate, CreateTestProjectInfo, TestConfig } from "./user-config.js";

export type LocatedFile = AdditionalFile & { origin: Origin };

/** The `additionalFiles` of one entry, or of the top level when there is no index. */
export function additionalFilesOf(sources: Sources, rootDir: string, home: string, entryIndex?: number): LocatedFile[] {
  const { merged } = sources;
  const at: KeyPath = entryIndex === undefined ? ["additionalFiles"] : ["entries", entryIndex, "additionalFiles"];
  const written: WrittenEntry | undefined = entryIndex === undefined ? merged : merged.entries?.[entryIndex];
  const layer = sources.layers.get(under(sources.settings, String(at[0]))[0]?.origin.source ?? "");
  if (!layer) return [];

  return (written?.additionalFiles ?? []).map((item, index) => {
    const origin = layer.locate([...at, index]);
    const place = placeOf(origin.source, origin.line);
    if (typeof item === "function") return { ...generated(item, sources, place), origin };
    const [text, toDir] = typeof item === "string" ? [item, "."] : item;
    const expanded = text.replaceAll("${configDir}", () => layer.configDir).replaceAll("${rootDir}", () => rootDir);
    const spellings = [expanded, expanded.replaceAll("\\", "/")].map((each) => resolvePath(each, rootDir, home));
    const source = spellings.find((file) => fs.existsSync(file));
    if (source) return { kind: "copy", source, toDir, origin };
    throw new PkgtestError(
      `${place}: additionalFiles names ${spellings[0]}, which does not exist.`,
      "Paths start from rootDir, and are not globs. ${configDir} is the folder of the config file.",
    );
  });
}

/** A passed file of the package's own is looked for where it was: at the same place in the project. */
export function passedProjectFiles({ settings, base }: Sources): LocatedFile[] {
  return under(settings, "sandbox.passFiles").flatMap(({ value, origin }) => {
    const source = String(value);
    if (!isInside(source, base) || isNpmrc(source) || !fs.existsSync(source) || !fs.statSync(source).isFile())
      return [];
    const toDir = relativePath(base, path.dirname(source));
    return [{ kind: "copy", source, toDir, origin }];
  });
}

function generated(create: AddFilePerTestProjectCreate, { merged }: Sources, place: string): AdditionalFile {
  const entries = merged.entries?.map((entry, index) => ({
    ...entry,
    alias: `entry${index}`,
    moduleTypes: entry.moduleTypes ?? merged.moduleTypes,
    packageManagers: (entry.packageManagers ?? merged.packageManagers).map(
      ({ name, alias, version, via, ...options }) => ({
        packageManager: name,
        alias,
        version,
        via,
        options,
      }),
    ),
  }));
  const config = { ...merged, entries } as unknown as TestConfig;
  const fail = (cause: string): PkgtestError =>
    new PkgtestError(
      `${place}: a function in additionalFiles ${cause}`,
      "It must return [contents, path], where the path is relative and stays inside the project.",
    );
  return {
    kind: "generate",
    async generate(info) {
      let result: unknown;
      try {
        result = await create(config, info as CreateTestProjectInfo);
      } catch (error) {
        throw fail(`threw: ${messageOf(error)}`);
      }
      const [contents, file]: unknown[] = Array.isArray(result) ? result : [];
      if (typeof file !== "string" || !(typeof contents === "string" || contents instanceof Uint8Array)) {
        throw fail("returned something else than contents and a path.");
      }
      const target = path.posix.resolve(info.testProjectDir, file.replaceAll("\\", "/"));
      const relative = path.posix.relative(info.testProjectDir, target);
      if (/^(\.\.(\/|$)|$)/.test(relative)) throw fail(`returned the path "${file}".`);
      return [contents, relative];
    },
  };
}
