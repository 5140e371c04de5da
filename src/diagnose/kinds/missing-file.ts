import { posix } from "node:path";
import type { FindingKind } from "../../model/finding.js";
import { binsOf, DECLARATION, declarationBeside, fileOf, JAVASCRIPT } from "../../model/package-files.js";
import type { PackageFacts } from "../../model/report.js";
import { mainOf } from "../../suites/checks/entry-points.js";
import { allTargets, subpathsOf } from "../../suites/checks/exports-map.js";
import type { Cause, Failure } from "../cause.js";
import { packedFiles } from "../manifest.js";
import { type Missing, missingIn, spellingsOf } from "../missing.js";

/** Files that are missing for one reason are one mistake, so the reason is the key. */
export function missingFile(failure: Failure): Cause[] {
  const { test, crash, facts } = failure;
  return missingIn(test, crash, facts).map((missing) => {
    const { file, why, fix, key = why } = reasonFor(missing, facts);
    // A bin or a declaration is the story only if nothing else is missing with it.
    let kind: FindingKind = "missing-file";
    if (DECLARATION.test(file) || /^"typ(es|ings)"$/.test(missing.wantedBy ?? "")) kind = "broken-types";
    else if (missing.wantedBy === '"bin"') kind = "broken-bin";
    return {
      kind,
      key: `missing ${key}`,
      secondary: kind !== "missing-file",
      severity: isHarmless(failure, file) ? "warning" : "error",
      item: file,
      message: (files) => {
        const wanted = files === file && missing.wantedBy ? `, which ${missing.wantedBy} ${verbFor(missing)}` : "";
        return `the tarball lacks ${files}${wanted}: ${why}`;
      },
      fix,
    };
  });
}

export function reasonFor(
  { file }: Missing,
  { files, evidence }: PackageFacts,
): { file: string; why: string; fix: string; key?: string } {
  const spellings = spellingsOf(file);
  const leftOut = evidence.leftOut.find((candidate) => spellings.includes(candidate.file));
  if (leftOut) return { file: leftOut.file, ...leftOutBy(leftOut.by, leftOut.file) };

  const lowered = spellings.map((spelling) => spelling.toLowerCase());
  const otherCase = files.find((packed) => lowered.includes(packed.toLowerCase()));
  if (otherCase) {
    return {
      file,
      why: `it has ${otherCase}, and letter case matters on Linux`,
      fix: `spell the path as ${otherCase}`,
    };
  }
  if (file.startsWith("../")) {
    return { file, why: "that path leads out of the package", fix: "bundle the file, or load it from a dependency" };
  }
  const stemOf = (name: string) => name.replace(/\.[cm]?([jt]s)$/, ".$1");
  const near = files.find((packed) => stemOf(packed) === stemOf(file) || packed.replace(/\.[cm]js$/, "") === file);
  const hint = near ? `; or if ${near} is meant, correct the path` : "; or correct the path";
  if (evidence.hasFolder) {
    const fix = `build it before packing, best from a "prepack" script${hint}`;
    return { file, why: "not on disk either, so never built", fix };
  }
  const fix = `build before packing, and check that "files" and .npmignore let it in${hint}`;
  return { file, why: "never built, or left out when packing", fix };
}

function leftOutBy(by: string, file: string): { why: string; fix: string } {
  const [top = file] = file.split("/");
  if (by === "files")
    return { why: 'on disk, but left out by "files"', fix: `add "${top}" to "files" in package.json` };
  if (by === "link") {
    return {
      why: "on disk, but behind a symbolic link, and links are never packed",
      fix: "copy it into place instead",
    };
  }
  if (by === "packer") {
    const fix = `name it in "files" in package.json, or move it: some names, such as node_modules and .npmrc, are never packed`;
    return { why: "on disk, but left out when packing", fix };
  }
  const fix =
    posix.basename(by) === ".gitignore"
      ? `${by === ".gitignore" ? `list "${top}" in "files" in package.json, or ` : ""}put a .npmignore beside ${by}, which then takes its place`
      : `take the rule that matches it out of ${by}`;
  return { why: `on disk, but left out by ${by}`, fix };
}

function verbFor({ wantedBy }: Missing): string {
  return wantedBy?.startsWith('"') ? "names" : "loads";
}

function isHarmless({ test, facts }: Failure, file: string): boolean {
  const { field, subject = "" } = test.detail ?? {};
  const { manifest, files, evidence } = facts;
  const exported = allTargets(subpathsOf(manifest.exports).get(subject)).map(({ path }) => fileOf(path));
  const isLeftOut = evidence.leftOut.some((leftOut) => leftOut.file === file);
  // Bundlers fall back to "main", and Node prefers "exports".
  if (field === "module" || field === "browser" || (field === "main" && manifest.exports)) return true;
  // A build may have a helper that the other does without.
  if (test.detail?.way === "file" && test.detail.reach === "pattern") return !isLeftOut;
  // A wildcard that opens a folder outlives the folder, and names no file that anyone could miss.
  const isStale = file.endsWith("/*") && subject === `./${file}` && subpathsOf(manifest.exports).has(".");
  if (isStale) return !isLeftOut;
  if (test.detail?.way === "file" && DECLARATION.test(file)) {
    // TypeScript goes on to the next condition, or to a declaration beside the code. The types suite sees if that works.
    const others = manifest.exports ? exported : mainOf(manifest, packedFiles(facts)).map(({ target }) => target);
    return others.some(
      (other) => DECLARATION.test(declarationBeside(other)) && packedFiles(facts).has(declarationBeside(other)),
    );
  }
  // `npm init` writes this "main" into packages that are only a command or only data.
  if (field !== "main" || file !== "index.js" || isLeftOut) return false;
  const bins = [...binsOf(manifest, files).values()];
  if (bins.length > 0) return bins.every((bin) => files.includes(bin));
  const hasCode = files.some((packed) => JAVASCRIPT.test(packed) || /\.[cm]?tsx?$/.test(packed));
  return (
    !hasCode && files.some((packed) => !/^package\.json$|\.md$|^licen[cs]e/i.test(packed)) && !manifest.scripts?.build
  );
}
