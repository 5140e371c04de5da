// Compares what the package offers with what its last release did.
import { changesOf, defineCheck } from "../check.js";
import { causeOf } from "./causes.js";
import { type Change, change } from "./change.js";
import { directives, directivesOf, lostDirectives } from "./directives.js";
import { lostExports } from "./exports.js";
import { lostPaths } from "./paths.js";
import { narrowedRanges } from "./ranges.js";

export const breakingChangeCheck = defineCheck({
  name: "breaking-change",
  kinds: { "breaking-change": "breaking change" },
  shapes: { inspection: directives, change },
  inspect: directivesOf,
  compare: (ours, last) => [lostPaths, lostExports, narrowedRanges, lostDirectives].flatMap((find) => find(ours, last)),
  review: (facts) => changesOf<Change>(facts, "breaking-change").map((each) => causeOf(each, facts)),
});
