// The Node versions that a project pins for its own development.
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { isRecord } from "../base/records.js";
import type { NodePin } from "../model/config.js";
import { quoted } from "./formats/document.js";
import { parseJson } from "./formats/json.js";
import { readText } from "./formats/read-text.js";
import { devEngineOf, readManifestFields, readManifestText } from "./manifest.js";
import { miseNodeVersions } from "./mise/tools.js";
import { parseNodeSpec } from "./node-spec.js";
import { existing, projectAncestors } from "./paths.js";

type Found = { file: string; versions: string[] } | undefined;

const MAX_VOLTA_EXTENDS = 10;

export async function readNodePins(
  folder: string,
  root: string,
  environment: Environment,
  notice: (message: string) => void,
): Promise<NodePin[]> {
  const folders = projectAncestors(folder, environment.home);
  const found = [
    versionFile(folders, ".nvmrc"),
    versionFile(folders, ".node-version"),
    await miseNodeVersions(folder, environment),
    volta(path.join(folder, "package.json")) ?? volta(path.join(root, "package.json")),
    devEngines(folder) ?? devEngines(root),
  ];
  return found
    .filter((each) => each !== undefined)
    .flatMap(({ file, versions }) =>
      versions.flatMap((version) => {
        const spec = parseNodeSpec(version);
        if (spec && spec !== "all") return [{ spec, file }];
        if (version !== "system")
          notice(`${file} pins ${quoted(version)}, which is not a Node release, so it is left out of the matrix.`);
        return [];
      }),
    );
}

function versionFile(folders: string[], name: string): Found {
  const [file] = folders.flatMap((folder) => existing(folder, [name]));
  if (!file) return undefined;
  const lines = (readText(file) ?? "").split("\n").map((line) => line.replace(/#.*/, "").trim());
  // nvm keeps `key=value` lines for later use. Windows' echo keeps the quotes around what it writes.
  const version = lines.find((line) => line && !/^\w+\s*=/.test(line))?.replace(/^(["'])(.*)\1$/, "$2");
  return { file, versions: version ? [version] : [] };
}

function devEngines(folder: string): Found {
  const version = devEngineOf(readManifestFields(folder) ?? {}, "runtime", ["node"])?.version;
  return version ? { file: path.join(folder, "package.json"), versions: [version] } : undefined;
}

function volta(file: string, depth = 0): Found {
  const text = readManifestText(file);
  const manifest = text?.includes('"volta"') ? parseJson(text, file) : undefined;
  if (!isRecord(manifest) || !isRecord(manifest.volta)) return undefined;
  const { node, extends: parent } = manifest.volta;
  if (node) return { file, versions: [String(node)] };
  return typeof parent === "string" && depth < MAX_VOLTA_EXTENDS
    ? volta(path.resolve(path.dirname(file), parent), depth + 1)
    : undefined;
}
