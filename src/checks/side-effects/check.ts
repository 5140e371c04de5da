// A stylesheet that the code imports for its effect, and that "sideEffects" lets a bundler drop.
import { posix } from "node:path";
import * as z from "zod";
import type { ReviewedCause } from "../../causes/cause.js";
import { entryPointsOf } from "../../model/entry-points.js";
import { fileOf } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import { defineCheck, type InspectionNotes } from "../check.js";

const dropped = z.array(z.object({ stylesheet: z.string(), importer: z.string() }));
type Dropped = z.output<typeof dropped>;

const STYLESHEET = /\.(css|s[ac]ss|less|styl)$/;
const MOST_LISTED = 100;

export const sideEffectsCheck = defineCheck({
  name: "side-effects",
  kinds: { "dropped-stylesheet": "stylesheet dropped by bundlers" },
  shapes: { inspection: dropped },
  inspect,
  review: (_facts, _projects, { inspection = [] }) =>
    inspection.map(
      ({ stylesheet, importer }): ReviewedCause => ({
        kind: "dropped-stylesheet",
        fault: `dropped ${stylesheet}`,
        group: "dropped stylesheets",
        level: "warning",
        audience: { breaks: "production builds with webpack" },
        item: stylesheet,
        message: (files) =>
          `"sideEffects" in package.json does not cover ${files}${files === stylesheet ? `, which ${importer} imports` : ""}, so a bundler may leave the styles out`,
        fix: `make "sideEffects" a list that has "*${posix.extname(stylesheet)}"`,
        projects: [],
      }),
    ),
});

async function inspect(packed: ReadablePackage, notes: InspectionNotes): Promise<Dropped | undefined> {
  const { manifest, files } = packed;
  const patterns = manifest.sideEffects === false ? [] : manifest.sideEffects;
  if (!Array.isArray(patterns) || !files.some((file) => STYLESHEET.test(file))) return undefined;
  const { default: picomatch } = await import("picomatch");
  // As in webpack, a pattern without a slash matches in any folder.
  const globs = patterns
    .map(String)
    .filter(Boolean)
    .map((each) => (each.includes("/") ? each.replace(/^\.\//, "") : `**/${each}`));
  const isCovered = globs.length > 0 ? picomatch(globs, { dot: true }) : (): boolean => false;
  // Only the nearest package.json counts.
  const nested = files.filter((file) => file.endsWith("/package.json")).map((file) => `${posix.dirname(file)}/`);
  const entries = entryPointsOf(manifest, files, ["browser", "module", "import"]).filter(
    ({ role }) => role !== "incidental",
  );
  const named = manifest.exports
    ? []
    : [manifest.module, manifest.browser].flatMap((path) => (typeof path === "string" ? fileOf(path) : []));

  const found = new Map<string, string>();
  const { modulesFrom } = await import("../shared/module-graph.js");
  const { modules, cutShort } = await modulesFrom(packed, [...named, ...entries.map(({ target }) => target)]);
  if (cutShort) notes.cutShort(cutShort);
  for (const { file, requests } of modules) {
    // A bundler keeps a `require`, and an import whose value is used.
    for (const { file: stylesheet = "" } of requests.filter(({ form }) => form === "effect")) {
      const isOurs = !nested.some((folder) => stylesheet.startsWith(folder));
      if (STYLESHEET.test(stylesheet) && isOurs && !isCovered(stylesheet)) found.set(stylesheet, file);
    }
  }
  return [...found].slice(0, MOST_LISTED).map(([stylesheet, importer]) => ({ stylesheet, importer }));
}
