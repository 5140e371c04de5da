import path from "node:path";
import { parse } from "yaml";
import { stringsOf } from "../base/records.js";
import { readText } from "../config/formats/read-text.js";
import { readManifestFields } from "../config/manifest.js";
import { toolRangeIn } from "../model/dependencies.js";
import type { PackSource } from "./pack.js";

/** The TypeScript that a package of a workspace is built with, where only the root or a catalog gives its range. */
export function rootToolsOf({ manifest, workspace }: PackSource): Record<string, string> | undefined {
  if (!workspace) return undefined;
  const root = readManifestFields(workspace.root) ?? {};
  const written = [manifest.devDependencies, root.devDependencies, root.dependencies]
    .map((list) => stringsOf(list).typescript)
    .find(Boolean);
  const catalog = /^catalog:(.*)/.exec(written ?? "")?.[1];
  const settings =
    catalog === undefined
      ? []
      : [
          root,
          root.workspaces,
          ...["pnpm-workspace.yaml", ".yarnrc.yml"].map((name) =>
            parse(readText(path.join(workspace.root, name)) ?? "", { logLevel: "silent" }),
          ),
        ];
  const catalogs = settings
    .map(Object)
    .flatMap((each) => [each.catalogs?.[catalog || "default"], !catalog && each.catalog]);
  const typescript = toolRangeIn([{ typescript: written ?? "none" }, ...catalogs.map(stringsOf)], "typescript");
  return typescript ? { typescript } : undefined;
}
