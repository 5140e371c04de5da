// Subpaths, bins and files that are gone, from package.json and the lists of files.
import { type EntryPoint, entryPointsOf } from "../../model/entry-points.js";
import { subpathsOf } from "../../model/exports-map.js";
import { binsOf, hashedNamesAmong, JAVASCRIPT, packedFiles, withExtension } from "../../model/package-files.js";
import type { Release } from "../check.js";
import { FOR_READING, FOR_TESTS, straysAmong } from "../shared/file-kinds.js";
import type { Change } from "./change.js";

const CONSUMERS = [
  ["node", "require"],
  ["node", "import"],
  ["browser", "import", "module", "style", "sass"],
  ["types", "import"],
];
const IMPORTABLE = /\.([cm]?js|json|s?css|wasm)$/;

export function lostPaths(ours: Release, last: Release): Change[] {
  const [now, before] = [offeredBy(ours, false), offeredBy(last, true)];
  const [hasMap, hadMap] = [ours, last].map(({ manifest }) => subpathsOf(manifest.exports).size > 0);
  const isReachable = (subpath: string): boolean =>
    now.has(subpath) || (!hasMap && subpath !== "." && withExtension(subpath, packedFiles(ours)) !== undefined);
  // What did not work in the last release cannot be missed.
  const wasBroken = (id: string, isBin: boolean): boolean => {
    const tests = last.tests.filter(
      ({ subject, check, suite }) => subject?.id === id && suite === (isBin ? "bin" : "exports") && !check,
    );
    return tests.length > 0 && tests.every(({ status }) => status === "failed");
  };

  const strays = straysAmong(last.files);
  const hashed = hashedNamesAmong(last.files, ours.files);
  const isWorthImporting = (file: string): boolean =>
    IMPORTABLE.test(file) && !isAside(file) && !hashed.has(file) && !strays.some((start) => file.startsWith(start));

  const gone = [...before.values()].filter(({ subpath }) => !isReachable(subpath) && !wasBroken(subpath, false));
  const deepFiles = hadMap ? [] : last.files.map((file) => ({ subpath: `./${file}`, target: file }));
  const mainFile = before.get(".")?.target;
  const loose = [...gone.filter(({ role }) => role === "incidental"), ...deepFiles]
    .filter(
      ({ subpath, target }) =>
        isWorthImporting(target) && !isReachable(subpath) && !isReachable(subpath.replace(/\.js$/, "")),
    )
    // The files that nobody needs a path for come last.
    .sort(
      (a, b) =>
        Number([mainFile, "package.json"].includes(a.target)) - Number([mainFile, "package.json"].includes(b.target)),
    );
  const bins = binsOf(ours.manifest, ours.files);
  return [
    ...gone
      .filter(({ role, target }) => role !== "incidental" && (role !== "wildcard" || isWorthImporting(target)))
      .map(
        ({ subpath, target, conditions }): Change => ({
          type: "subpath",
          subpath,
          method: JAVASCRIPT.test(target) && !conditions.includes("require") ? "import" : "require",
        }),
      ),
    ...[...binsOf(last.manifest, last.files).keys()]
      .filter((name) => !bins.has(name) && !wasBroken(name, true))
      .map((name): Change => ({ type: "bin", name })),
    ...loose.map(({ subpath }): Change => ({ type: hasMap && !hadMap ? "hidden-file" : "lost-file", subpath })),
  ];
}

/** By subpath. One that this release names and does not pack is a missing file, which the exports check reports. */
function offeredBy(release: Release, mustBePacked: boolean): Map<string, EntryPoint> {
  const entries = CONSUMERS.toReversed().flatMap((conditions) =>
    entryPointsOf(release.manifest, release.files, conditions),
  );
  const usable = entries.filter(({ target }) => !mustBePacked || packedFiles(release).has(target));
  return new Map(usable.map((entry) => [entry.subpath, entry]));
}

function isAside(file: string): boolean {
  return (
    FOR_TESTS.test(file) || FOR_READING.test(file) || /(^|\/)(\.|node_modules\/|tsconfig)|\.config\.\w+$/.test(file)
  );
}
