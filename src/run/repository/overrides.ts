// Edits a repository's files so that its install takes the tarballs, however it names those packages.
import path from "node:path";
import { parse, stringify } from "yaml";
import { PkgtestError } from "../../base/errors.js";
import { isRecord, recordIn, stringsOf } from "../../base/records.js";
import type { Manifest } from "../../model/package.js";
import type { ProjectSpec } from "../../model/project.js";

export interface Replacement {
  project: ProjectSpec;
  /** By package, what takes the place of any range. */
  specs: Record<string, string>;
  /** Added to the top package.json if that does not name it. */
  ensured?: string;
  /** The workspace that an app was taken from, with what its pnpm-workspace.yaml holds. */
  leftWorkspace?: { app: string; members: Manifest[]; settings: Record<string, unknown> };
  hasWorkspaceOverrides: boolean;
}

const FIELDS = ["dependencies", "devDependencies", "optionalDependencies"];

export function withTarballs(replacement: Replacement): (file: string, contents: Buffer) => string | undefined {
  const { project, specs, ensured, leftWorkspace } = replacement;
  return (file, contents) => {
    if (file === "pnpm-workspace.yaml" && takesOverridesFromYaml(replacement))
      return pnpmSettings(contents.toString(), specs);
    const manifest =
      path.posix.basename(file) === "package.json" ? recordIn(contents.toString().replace(/^\uFEFF/, "")) : undefined;
    if (!manifest) return undefined;
    const before = JSON.stringify(manifest);
    for (const ranges of FIELDS.map((field) => manifest[field]).filter(isRecord)) {
      for (const [name, range] of Object.entries(stringsOf(ranges)))
        ranges[name] = Object.hasOwn(specs, name)
          ? specs[name]
          : ((leftWorkspace && outside(leftWorkspace, name, range)) ?? range);
    }
    if (file === "package.json") {
      const isNamed = FIELDS.some((field) => ensured && Object.hasOwn(Object(manifest[field]), ensured));
      if (ensured && !isNamed) manifest.dependencies = { ...Object(manifest.dependencies), [ensured]: specs[ensured] };
      // npm refuses an override that differs from what the project itself asks for.
      for (const name of Object.keys(specs))
        if (Object.hasOwn(Object(manifest.peerDependencies), name) && project.manager.name === "npm")
          Object(manifest.peerDependencies)[name] = specs[name];
      const { name } = project.manager;
      const holder = name === "pnpm" ? Object.assign(manifest, { pnpm: { ...Object(manifest.pnpm) } }).pnpm : manifest;
      const key = name.startsWith("yarn") ? "resolutions" : "overrides";
      if (!takesOverridesFromYaml(replacement)) holder[key] = { ...Object(holder[key]), ...specs };
    }
    return JSON.stringify(manifest) === before ? undefined : JSON.stringify(manifest, null, 2);
  };
}

export function takesOverridesFromYaml({ project, hasWorkspaceOverrides }: Replacement): boolean {
  return (
    project.manager.name === "pnpm" && (hasWorkspaceOverrides || Number.parseInt(project.managerVersion, 10) >= 11)
  );
}

export function pnpmSettings(text: string, specs: Record<string, string>): string {
  const settings = Object(parse(text, { logLevel: "silent" }));
  return stringify({ ...settings, overrides: { ...settings.overrides, ...specs } });
}

/** An app leaves its workspace behind, so the other packages of that come from the registry. */
function outside(
  { app, members, settings }: NonNullable<Replacement["leftWorkspace"]>,
  name: string,
  range: string,
): string | undefined {
  const [, list] = /^catalog:(.*)$/.exec(range) ?? [];
  if (list !== undefined) return stringsOf(Object(settings.catalogs)[list || "default"] ?? settings.catalog)[name];
  const member = /^(workspace|link|file):/.test(range) && members.find((manifest) => manifest.name === name);
  if (!member) return undefined;
  if (!member.private) return `<=${member.version}`;
  throw new PkgtestError(
    `The app ${app} needs ${name}, a private package of the workspace, and an app is installed by itself.`,
    "Make the app do without it, or leave the app out of apps.",
  );
}
