// Compares what the package offers with what its last release did.

import { entryPointsOf, specifierOf } from "../../model/entry-points.js";
import { quoted } from "../../model/words.js";
import { type ApiChange, defineCheck } from "../check.js";
import { causeOf } from "./causes.js";
import { change } from "./change.js";
import { directives, directivesOf, lostDirectives } from "./directives.js";
import { lostExports } from "./exports.js";
import { lostPaths } from "./paths.js";
import { narrowedRanges } from "./ranges.js";

export const breakingChangeCheck = defineCheck({
  name: "breaking-change",
  isInReviews: true,
  kinds: { "breaking-change": "breaking change" },
  shapes: { inspection: directives, change },
  inspect: directivesOf,
  compare: (ours, last) => {
    const entries = ["import", "require"].flatMap((way) => entryPointsOf(last.manifest, last.files, ["node", way]));
    const internal = new Set(entries.flatMap(({ subpath, isInternal }) => (isInternal ? subpath : [])));
    return [lostPaths, lostExports, narrowedRanges, lostDirectives]
      .flatMap((find) => find(ours, last))
      .map((each) => (internal.has(each.subpath ?? "") ? { ...each, isInternal: true } : each));
  },
  // What is new is what the last release would have lost, had it come after this one.
  gains: (ours, last) =>
    [...lostPaths(last, ours), ...lostExports(last, ours)].flatMap(({ type, subpath = ".", name }) => {
      const specifier = quoted(specifierOf(ours.manifest.name, subpath));
      if (type === "name" || type === "type-name" || type === "member") return `${name} from ${specifier}`;
      return type === "subpath" ? specifier : type === "bin" ? `the command ${name}` : [];
    }),
  summarise: (changes, packageName) =>
    changes.flatMap(({ type, subpath = ".", name, isInternal }): ApiChange[] => {
      const specifier = quoted(specifierOf(packageName, subpath));
      const named = type === "name" || type === "type-name" || type === "member";
      const text = named
        ? `${name}${subpath === "." ? "" : ` from ${specifier}`}`
        : type === "subpath"
          ? specifier
          : type === "bin" && `the command ${name}`;
      return text && !isInternal ? [{ type: "lost", text }] : [];
    }),
  review: (facts, _projects, { changes }) => changes.map((each) => causeOf(each, facts)),
});
