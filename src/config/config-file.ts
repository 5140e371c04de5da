// Reads one config file of ours, or of @hanseltime/pkgtest. It loads the schema, so import it only when there is one.
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { isRecord } from "../base/records.js";
import { type ConfigFile, isYaml } from "./discover.js";
import { type Document, placeOf } from "./formats/document.js";
import { parseJson } from "./formats/json.js";
import { readText } from "./formats/read-text.js";
import { resolvePath } from "./paths.js";
import { configSchema, FORMAT_VERSION, type Written } from "./schema/config.js";
import { entry } from "./schema/entry.js";
import { limits, network, sandbox } from "./schema/sandbox.js";
import { validate } from "./schema/validate.js";
import { type Locate, locatorOf } from "./settings.js";

const SECTIONS = {
  "": configSchema,
  "entries[].": entry,
  "sandbox.": sandbox,
  "sandbox.network.": network,
  "sandbox.limits.": limits,
};

export async function readConfigFile(
  { file, scope }: ConfigFile,
  environment: Environment,
): Promise<{ written: Written; locate: Locate }> {
  const document = await parse(file, environment);
  const { $schema: _schema, version: _version, ...written } = validateConfig(document);
  if (written.sandbox?.passFiles) {
    const fromHere = (text: string): string => resolvePath(text, path.dirname(file), environment.home);
    written.sandbox.passFiles = written.sandbox.passFiles.map(fromHere);
  }
  return { written, locate: locatorOf(document, scope) };
}

export function validateConfig(document: Document): Written {
  // This comes first, because a newer format's keys would only be reported as unknown.
  const version = isRecord(document.value) ? Number(document.value.version) : Number.NaN;
  if (Number.isInteger(version) && version > FORMAT_VERSION) {
    const place = placeOf(document.file, document.lineOf(["version"]));
    throw new PkgtestError(
      `${place}: this config has format version ${version}, and this pkgtest reads up to ${FORMAT_VERSION}.`,
      "Update pkgtest-sandbox.",
    );
  }
  return validate(configSchema, document, { hint: "Fix the file. docs/config.md lists every key.", homeOf });
}

async function parse(file: string, environment: Environment): Promise<Document> {
  const text = readText(file) ?? "";
  const isJson = /\.json$/i.test(file);
  if (!isJson && !isYaml(file)) return (await import("./formats/script.js")).evaluateScript(text, file, environment);
  // JSON is checked as JSON and then read as YAML, whose parser keeps lines and the spelling of numbers.
  if (isJson) parseJson(text, file);
  return (await import("./formats/yaml.js")).parseYaml(text, file);
}

function homeOf(key: string): string | undefined {
  const prefix = Object.entries(SECTIONS).find(([, { shape }]) => key !== "version" && Object.hasOwn(shape, key))?.[0];
  return prefix === undefined ? undefined : prefix ? `${prefix}${key}` : "the top level";
}
