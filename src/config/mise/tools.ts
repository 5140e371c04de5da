import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { placeOf } from "../formats/document.js";
import { readText } from "../formats/read-text.js";
import { findMiseFiles, type MiseFile, readMiseToml } from "./files.js";

const NODE_NAMES = ["node", "nodejs", "core:node"];

/** The Node versions, as written, in the project's file of highest precedence that names any. */
export async function miseNodeVersions(
  folder: string,
  environment: Environment,
): Promise<{ file: string; versions: string[] } | undefined> {
  const files = findMiseFiles(folder, environment);
  for (const each of files.filter(({ scope }) => scope === "project").reverse()) {
    const versions = each.file.endsWith(".toml") ? await inToml(each.file) : inToolVersions(each.file);
    if (!versions) continue;
    const hasTemplate = versions.some((version) => version.includes("{{"));
    return {
      file: each.file,
      versions: hasTemplate ? await rendered(versions, each, files, folder, environment) : versions,
    };
  }
  return undefined;
}

function inToolVersions(file: string): string[] | undefined {
  const lines = (readText(file) ?? "").split("\n").map((line) => line.replace(/#.*/, "").trim().split(/\s+/));
  return lines.findLast(([tool = ""]) => NODE_NAMES.includes(tool.toLowerCase()))?.slice(1);
}

async function inToml(file: string): Promise<string[] | undefined> {
  const { value, lineOf } = await readMiseToml(file);
  const [name, written] =
    Object.entries(isRecord(value.tools) ? value.tools : {}).find(([tool]) => NODE_NAMES.includes(tool)) ?? [];
  if (!name) return undefined;
  return [written].flat().map((item) => {
    const version = isRecord(item) ? (item.version ?? item.prefix ?? JSON.stringify(item)) : item;
    if (typeof version === "string" || Number.isInteger(version)) return String(version);
    throw new PkgtestError(
      `${placeOf(file, lineOf(["tools", name]))}: the Node version must be in quotes.`,
      'Write it like node = "20.10".',
    );
  });
}

async function rendered(
  versions: string[],
  from: MiseFile,
  files: MiseFile[],
  folder: string,
  environment: Environment,
): Promise<string[]> {
  const [{ Evaluation }, { readTables }] = await Promise.all([import("./evaluation.js"), import("./directives.js")]);
  const tables = await Promise.all(files.filter(({ file }) => file.endsWith(".toml")).map(readTables));
  const evaluation = new Evaluation(folder, environment);
  evaluation.defineVars(tables.flatMap(({ vars }) => vars));
  // Trust has not been asked for, so no file is read and nothing but a version leaves a template.
  await evaluation.applyEnv(tables.flatMap(({ env }) => env).filter(({ kind }) => kind !== "file"));
  const place = { root: from.root, origin: { scope: from.scope, source: from.file } };
  return versions.map(
    (version) => evaluation.render(version, place)?.match(/^(v?\d{1,2}(\.\d{1,2}){0,2}|lts|latest)$/)?.[0] ?? version,
  );
}
