// semantic-release and release-please, which work out the version from the commits' messages.
import path from "node:path";
import semver from "semver";
import { isRecord, recordIn } from "../../base/records.js";
import { relativePath } from "../../base/slashes.js";
import { readText } from "../../config/formats/read-text.js";
import { readManifestFields } from "../../config/manifest.js";
import { existing } from "../../config/paths.js";
import { highestOf } from "./bump.js";

export interface CommitTool {
  name: "semantic-release" | "release-please";
  /** Whether package.json has the version of the last release. */
  commitsVersion: boolean;
  /** What stands before the version in its tags, where its config says. */
  tagPrefix?: string;
  /** Undefined where the commits ask for no release, or its config has rules of its own. */
  versionAfter(version: string, messages: string[]): string | undefined;
}

const SEMANTIC_CONFIGS = [
  ...["", ".json", ".yaml", ".yml", ".js", ".cjs", ".mjs", ".ts"].map((extension) => `.releaserc${extension}`),
  ...["js", "cjs", "mjs", "ts"].map((extension) => `release.config.${extension}`),
];

/** `folders` are the package's, and those above it in its repository. */
export function commitToolOf(folders: string[]): CommitTool | undefined {
  return folders.map((folder) => releasePlease(folder, folders[0] ?? folder) ?? semanticRelease(folder)).find(Boolean);
}

/** The folder that semantic-release publishes, where that is not the package's own. */
export function pkgRootIn(folder: string): string | undefined {
  const named = settingIn(semanticConfigIn(folder) ?? "", "pkgRoot");
  const relative = named && path.posix.normalize(named).replace(/\/$/, "");
  return relative && /^\w[\w./-]*$/.test(relative) ? relative : undefined;
}

/** It may be a script, which is not run, so every form of it is read as text. */
function semanticConfigIn(folder: string): string | undefined {
  const { release } = readManifestFields(folder) ?? {};
  const [file] = existing(folder, SEMANTIC_CONFIGS);
  return file ? readText(file) : isRecord(release) ? JSON.stringify(release) : undefined;
}

function settingIn(config: string, key: string): string | undefined {
  return new RegExp(`\\b${key}["']?\\s*:\\s*["'\`]?([^\\s"'\`,]+)`).exec(config)?.[1];
}

function semanticRelease(folder: string): CommitTool | undefined {
  const { devDependencies, scripts } = readManifestFields(folder) ?? {};
  const config = semanticConfigIn(folder);
  const isUsed = /(?<![\w@])semantic-release(?![\w/-])/.test(JSON.stringify([devDependencies, scripts]));
  if (config === undefined && !isUsed) return undefined;
  const text = config ?? "";
  const preset = settingIn(text, "preset") ?? "angular";
  const hasOwnRules =
    /\b(releaseRules|parserOpts|extends|require|import)\b/.test(text.replace(/\/\*[\s\S]*?\*\//g, "")) ||
    !["angular", "conventionalcommits"].includes(preset);
  return {
    name: "semantic-release",
    commitsVersion: /@semantic-release\/git\b/.test(text),
    tagPrefix: /^(.*?)\\?\$\{version\}$/.exec(settingIn(text, "tagFormat") ?? "")?.[1] ?? "v",
    versionAfter(version, messages) {
      // The default preset takes "feat!:" for no type at all.
      const type = highestOf(messages.map((message) => typeOf(message, preset !== "angular")));
      return (type && !hasOwnRules && semver.inc(version, type)) || undefined;
    },
  };
}

function releasePlease(folder: string, packageFolder: string): CommitTool | undefined {
  const [config, versions] = ["release-please-config.json", ".release-please-manifest.json"].map((name) =>
    recordIn(readText(path.join(folder, name))),
  );
  const key = relativePath(folder, packageFolder);
  if (!Object.hasOwn({ ...Object(config?.packages), ...versions }, key)) return undefined;
  const settings: Record<string, unknown> = { ...config, ...Object(config?.packages)[key] };
  const component = settings["include-component-in-tag"] === false ? "" : settings.component;
  const v = settings["include-v-in-tag"] === false ? "" : "v";
  return {
    name: "release-please",
    commitsVersion: true,
    tagPrefix:
      component === undefined ? undefined : `${component}${component && (settings["tag-separator"] ?? "-")}${v}`,
    versionAfter(version, messages) {
      const asked =
        settings["release-as"] ?? messages.map((each) => /^Release-As: *(\S+)/im.exec(each)?.[1]).find(Boolean);
      const exact = semver.valid(String(asked));
      if (exact && semver.gt(exact, version)) return exact;
      let type = highestOf(messages.map((message) => typeOf(message, true)));
      if (!type || (settings.versioning ?? "default") !== "default") return undefined;
      const isEarly = semver.major(version) === 0;
      if (isEarly && type === "major" && settings["bump-minor-pre-major"]) type = "minor";
      else if (isEarly && type === "minor" && settings["bump-patch-for-minor-pre-major"]) type = "patch";
      return semver.inc(version, type) ?? undefined;
    },
  };
}

function typeOf(message: string, readsMark: boolean): string | undefined {
  const [, type = "", mark] = /^(\w+)(?:\(.*\))?(!)?: /.exec(message) ?? [];
  const footer = readsMark ? /^[\s|*]*BREAKING[ -]CHANGE[:\s]/im : /^[\s|*]*BREAKING CHANGE[:\s]/im;
  if (footer.test(message) || (mark && readsMark)) return "major";
  if (mark) return undefined;
  return type === "feat" ? "minor" : ["fix", "perf", "revert"].includes(type) ? "patch" : undefined;
}
