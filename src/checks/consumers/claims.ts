// Decides which entry points each consumer is given.
import type { ConsumerChoice } from "../../model/consumers.js";
import { type EntryPoint, entryPointsOf, mainOf } from "../../model/entry-points.js";
import { allTargets, subpathsOf } from "../../model/exports-map.js";
import type { Manifest } from "../../model/package.js";
import { binsOf, JAVASCRIPT, TYPESCRIPT, withExtension } from "../../model/package-files.js";
import type { Load } from "../shared/loads.js";
import type { Claim, Consumer } from "./consumer.js";

export interface Claimed extends EntryPoint {
  claim: Claim;
}

export function claimedEntries(
  consumer: Consumer,
  { manifest, files }: { manifest: Manifest; files: readonly string[] },
  loads: Load[],
  { claimed, all, named }: ConsumerChoice,
): Claimed[] {
  const subpaths = subpathsOf(manifest.exports);
  const commands = new Set(binsOf(manifest, files).values());
  const required = new Map(
    loads
      .filter(({ method, format }) => method === "require" && format === "commonjs")
      .map((each) => [each.subpath, each.target]),
  );
  const entries =
    subpaths.size > 0
      ? entryPointsOf(manifest, files, consumer.conditions)
      : rootOf(manifest, new Set(files), consumer);
  return entries.flatMap((entry): Claimed[] => {
    const { subpath, key, target, role } = entry;
    if (role === "incidental" || commands.has(target) || !(JAVASCRIPT.test(target) || TYPESCRIPT.test(target)))
      return [];
    const conditions = allTargets(subpaths.get(key)).flatMap((each) => each.conditions);
    const offer = { manifest, subpath, conditions, target, required: required.get(subpath) };
    const claim = named[consumer.name] ? "named" : (claimed && consumer.claim?.(offer)) || (all && "unclaimed");
    return claim ? [{ ...entry, claim }] : [];
  });
}

/** Without `exports`, bundlers read two fields before `main`. */
function rootOf(manifest: Manifest, files: ReadonlySet<string>, { conditions }: Consumer): EntryPoint[] {
  const [target] = (conditions.includes("module") ? ["browser", "module"] : []).flatMap((field) => {
    const path = manifest[field];
    return (typeof path === "string" && withExtension(path, files)) || [];
  });
  return target
    ? [{ subpath: ".", key: ".", field: "module", role: "root", target, conditions: [] }]
    : mainOf(manifest, files);
}
