// Conditions in "exports" and "imports" that no resolver can reach, and tools that do not read "exports" at all.
import * as z from "zod";
import { isRecord } from "../../base/records.js";
import type { ReviewedCause } from "../../causes/cause.js";
import { mainOf } from "../../model/entry-points.js";
import { allTargets, pickTarget, subpathsOf } from "../../model/exports-map.js";
import type { Tarball } from "../../model/package.js";
import { JAVASCRIPT } from "../../model/package-files.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { quoted, subjectInWords } from "../../model/words.js";
import { defineCheck } from "../check.js";

/** Tools that set one of these also set "import" or "require". A CDN's own condition, such as "umd", comes with neither. */
const OF_A_PLACE =
  /^(browser|node|deno|bun|worker|workerd|edge-light|electron|react-native|react-server|development|production)$/;
/** A tool that misses one of these still finds something to use. */
const OF_A_FORMAT = /^(types|module)$/;

/** The runtimes that set "node" beside a condition of their own. */
const ALSO_NODE: Record<string, string> = { bun: "Bun", deno: "Deno", electron: "Electron" };

export const conditionsCheck = defineCheck({
  name: "conditions",
  kinds: { "unreachable-condition": "unreachable condition", "needs-exports": 'needs support for "exports"' },
  shapes: { change: z.string() },
  compare: (ours, last) => (hasOnlyExports(ours) && hasRoot(last) && !hasOnlyExports(last) ? ["main"] : []),
  review(facts, projects, { changes }): ReviewedCause[] {
    if (!projects.some(({ builtIn }: ProjectResult) => builtIn)) return [];
    const { exports, imports } = facts.manifest;
    const maps = [...subpathsOf(exports), ...Object.entries(isRecord(imports) ? imports : {})];
    return [...maps.flatMap(([key, value]) => unreachableIn(value, key)), ...withoutExports(facts, changes.length > 0)];
  },
});

function unreachableIn(value: unknown, key: string): ReviewedCause[] {
  if (Array.isArray(value)) return value.flatMap((item) => unreachableIn(item, key));
  if (!isRecord(value)) return [];
  const conditions = Object.keys(value);
  const base = { kind: "unreachable-condition", item: subjectInWords(key), projects: [] };
  const own = conditions.flatMap((condition, index): ReviewedCause[] => {
    const before = conditions.slice(0, index);
    if (before.includes("default")) {
      return [
        {
          ...base,
          fault: `after default ${key} ${condition}`,
          group: "after default",
          level: "warning",
          item: `${quoted(condition)} in ${subjectInWords(key)}`,
          message: (items) =>
            `"default" comes before ${items}, so nothing reaches what follows it, and older versions of webpack, such as 5.75, refuse the whole package`,
          fix: 'put "default" last among the conditions',
        },
      ];
    }
    // Every resolver follows "import" or "require", so whatever comes after both is never looked at.
    const earlier = Object.fromEntries(before.map((each) => [each, value[each]]));
    const taken = ["import", "require"].map((method) => pickTarget(earlier, [method])?.path);
    if (!taken.every(Boolean) && isHiddenByNode(condition, value)) {
      return [
        {
          ...base,
          fault: `after node ${key} ${condition}`,
          group: `after node ${condition}`,
          level: "warning",
          message: (keys) =>
            `"${condition}" comes after "node" in ${keys}, and ${ALSO_NODE[condition]} matches "node" too, so nothing reaches it`,
          fix: `put "${condition}" before "node": the first condition that matches wins`,
        },
      ];
    }
    const isElsewhere = allTargets(value[condition]).some(({ path }) => !taken.includes(path));
    const isOfPlace = OF_A_PLACE.test(condition);
    if (!taken.every(Boolean) || !isElsewhere || !(isOfPlace || OF_A_FORMAT.test(condition))) return [];
    return [
      {
        ...base,
        fault: `after import and require ${key} ${condition}`,
        group: `after import and require ${condition}`,
        level: isOfPlace ? "warning" : "note",
        message: (keys) =>
          `"${condition}" comes after "import" and "require" in ${keys}, so ${isOfPlace ? "nothing reaches it" : "tools take one of those first"}`,
        fix: `put "${condition}" before them: the first condition that matches wins`,
      },
    ];
  });
  return [...own, ...Object.values(value).flatMap((inner) => unreachableIn(inner, key))];
}

/** The runtime gets another file than the one that is meant for it, in a way of loading that both offer. */
function isHiddenByNode(runtime: string, conditions: Record<string, unknown>): boolean {
  const names = Object.keys(conditions);
  if (!Object.hasOwn(ALSO_NODE, runtime) || !names.slice(0, names.indexOf(runtime)).includes("node")) return false;
  const methods = ["import", "require"].flatMap((method) => {
    const meant = pickTarget(conditions[runtime], [runtime, "node", method]);
    return meant ? [{ meant, taken: pickTarget(conditions, [runtime, "node", method]) }] : [];
  });
  return methods.some(({ meant, taken }) => taken?.path !== meant.path && !taken?.conditions.includes(runtime));
}

function withoutExports(facts: PackageFacts, isLost: boolean): ReviewedCause[] {
  const forRequire = pickTarget(subpathsOf(facts.manifest.exports).get("."), ["node", "require"]);
  // Such tools cannot load an ES module anyway.
  const isCommonJs =
    forRequire &&
    /\.c?js$/.test(forRequire.path) &&
    (facts.manifest.type !== "module" || forRequire.path.endsWith(".cjs"));
  if (!hasOnlyExports(facts) || !(isLost || isCommonJs)) return [];
  return [
    {
      kind: "needs-exports",
      fault: "only exports",
      ...(isLost ? { circumstance: "may-break" } : { level: "note" }),
      audience: { breaks: "webpack 4, Jest 27, Browserify and older versions of Metro" },
      message: `package.json has no "main", so a tool that does not read "exports" ${isLost ? "no longer finds anything" : "finds nothing"} to load`,
      fix: `add "main": ${quoted(forRequire?.path ?? "<file>")} to package.json, unless such tools are not supported`,
      projects: [],
    },
  ];
}

type Listed = Pick<Tarball, "manifest" | "files">;

function hasRoot({ manifest, files }: Listed): boolean {
  return mainOf(manifest, new Set(files)).some(({ target }) => files.includes(target));
}

function hasOnlyExports({ manifest, files }: Listed): boolean {
  const isOffered = allTargets(subpathsOf(manifest.exports).get(".")).some(({ path }) => JAVASCRIPT.test(path));
  return isOffered && !manifest.module && !manifest.browser && mainOf(manifest, new Set(files)).length === 0;
}
