// Edits a repository's files so that its install takes the tarballs, however it names those packages.
import path from "node:path";
import { parse, stringify } from "yaml";
import { isRecord, recordIn, stringsOf } from "../../base/records.js";
import type { Project } from "../../model/project.js";

export interface Replacement {
  project: Project;
  /** By package, what takes the place of any range. */
  specs: Record<string, string>;
  /** Added to the top package.json if that does not name it. */
  ensured?: string;
  /** For a range that means something only in the workspace that an app was taken from. */
  translate?(name: string, range: string): string | undefined;
  hasWorkspaceOverrides: boolean;
}

const FIELDS = ["dependencies", "devDependencies", "optionalDependencies"];

export function withTarballs(replacement: Replacement): (file: string, contents: Buffer) => string | undefined {
  const { project, specs, ensured, translate } = replacement;
  return (file, contents) => {
    if (file === "pnpm-workspace.yaml" && takesOverridesFromYaml(replacement))
      return pnpmSettings(contents.toString(), specs);
    const manifest =
      path.posix.basename(file) === "package.json" ? recordIn(contents.toString().replace(/^\uFEFF/, "")) : undefined;
    if (!manifest) return undefined;
    const before = JSON.stringify(manifest);
    for (const ranges of FIELDS.map((field) => manifest[field]).filter(isRecord)) {
      for (const [name, range] of Object.entries(stringsOf(ranges)))
        ranges[name] = Object.hasOwn(specs, name) ? specs[name] : (translate?.(name, range) ?? range);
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
