import { posix } from "node:path";
import { groupBy } from "../base/lists.js";
import { oncePer } from "../base/memoize.js";
import type { Manifest } from "../model/package.js";
import { DECLARATION, isPacked, spellingsOf } from "../model/package-files.js";
import type { PackageFacts } from "../model/report.js";
import type { Cause, Failure } from "./cause.js";

/** One of the package's own files that code asked for. */
export function missingFile({ test, facts }: Failure): Cause | undefined {
  const problem = test.error?.problem;
  const main = String(facts.manifest.main || "index.js");
  if (problem?.type === "missing-package" && problem.name === facts.name && facts.manifest.exports === undefined) {
    const file = posix.normalize(problem.specifier.slice(facts.name.length + 1) || main);
    return isPacked(file, facts) ? undefined : tarballLacks(file, facts);
  }
  if (problem?.type !== "missing-file" || problem.place.package !== facts.name) return undefined;
  const { place, importer } = problem;
  const file = posix.normalize(place.file || main).replace(/\/$/, "");
  const wantedBy = importer?.package === facts.name ? `${importer.file} loads` : undefined;
  return isPacked(file, facts) ? undefined : tarballLacks(file, facts, wantedBy);
}

/** The file that package.json gives for the test's subject, unless an install script has made it and it ran. */
export function missingSubject({ test: { subject, error }, facts }: Failure): Cause | undefined {
  if (!subject?.file || isPacked(subject.file, facts)) return undefined;
  if (error?.place?.package === facts.name && error.place.file === subject.file) return undefined;
  const isImplied = subject.field === "main" && !facts.manifest.main;
  return tarballLacks(subject.file, facts, isImplied ? undefined : `"${subject.field}" names`);
}

/**
 * Files that are missing for one reason are one mistake, so the reason is the group. `request` may lack its extension
 * or have a wildcard, and `wantedBy` follows the word "which".
 */
export function tarballLacks(request: string, facts: PackageFacts, wantedBy?: string): Cause {
  const { file, why, fix } = reasonFor(request, facts);
  const isDeclaration = DECLARATION.test(file);
  return {
    kind: isDeclaration ? "broken-types" : "missing-file",
    fault: missingFault(request),
    group: `missing ${why}`,
    // A declaration is the story only if nothing else is missing with it.
    secondary: isDeclaration,
    lacks: request,
    item: file,
    message: (files) => lacksInWords(files, files === file, why, wantedBy),
    fix,
  };
}

export function lacksInWords(files: string, isOne: boolean, why: string, wantedBy?: string): string {
  const reason = isOne ? why : why.replace(/^it is/, "they are").replace(/^it was/, "they were");
  return `the tarball lacks ${files}${isOne && wantedBy ? `, which ${wantedBy}` : ""}; ${reason}`;
}

export function missingFault(request: string): string {
  return `missing ${request}`;
}

export function isLeftOut(request: string, { evidence }: PackageFacts): boolean {
  return evidence.leftOut.some(({ file }) => spellingsOf(request).includes(file));
}

const stemOf = (name: string): string => name.replace(/\.[cm]?([jt]s)$/, ".$1");

/** Thousands of files can be missing at once, and each is held against every packed one. The first of a kind wins. */
const indexOf = oncePer((files: string[]) => {
  const backwards = files.toReversed();
  const stemsOf = (file: string): string[] => [stemOf(file), file.replace(/\.[cm]js$/, "")];
  return {
    byLowerCase: new Map(backwards.map((file) => [file.toLowerCase(), file])),
    byStem: new Map(
      groupBy(
        files.flatMap((file) => stemsOf(file).map((stem) => ({ stem, file }))),
        ({ stem }) => stem,
      ).map((same) => [same[0].stem, same.map(({ file }) => file)]),
    ),
  };
});

export function reasonFor(file: string, facts: PackageFacts): { file: string; why: string; fix: string } {
  const { files, evidence } = facts;
  const spellings = spellingsOf(file);
  const leftOut = evidence.leftOut.find((candidate) => spellings.includes(candidate.file));
  if (leftOut) return { file: leftOut.file, ...leftOutBy(leftOut.by, leftOut.file) };

  const { byLowerCase } = indexOf(files);
  const otherCase = spellings.map((spelling) => byLowerCase.get(spelling.toLowerCase())).find(Boolean);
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
  const renamed = renamedTo(file, facts);
  const command = buildCommandIn(facts.manifest);
  const build = `build it before it is packed: set pack.build in pkgtest.yaml${command ? ` to "${command}"` : ""}, or use a "prepack" script`;
  if (evidence.hasFolder)
    return { file, why: "it was never built, since your folder has no such file either", fix: orPath(build, renamed) };
  const fix = orPath('build before packing, and check that "files" and .npmignore let it in', renamed);
  return { file, why: "it was never built, or left out when packing", fix };
}

interface Renamed {
  file: string;
  /** It is an ES module where the missing file is CommonJS, or the other way round. */
  isOtherFormat: boolean;
  isNew: boolean;
}

/** The packed file with the same name and another extension that is most likely meant. */
function renamedTo(missing: string, { files, manifest, comparison }: PackageFacts): Renamed | undefined {
  const isEsm = (file: string): boolean =>
    /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && manifest.type === "module");
  const hasFormat = /\.[cm]?[jt]s$/.test(missing);
  const rank = ({ isOtherFormat, isNew }: Renamed): number => Number(isOtherFormat) * 2 + Number(!isNew);
  return (indexOf(files).byStem.get(stemOf(missing)) ?? [])
    .map((file) => ({
      file,
      isOtherFormat: hasFormat && isEsm(file) !== isEsm(missing),
      isNew: comparison?.added.files.includes(file) ?? false,
    }))
    .sort((a, b) => rank(a) - rank(b))[0];
}

function orPath(build: string, renamed: Renamed | undefined): string {
  if (!renamed) return `${build}; or correct the path`;
  const { file, isOtherFormat, isNew } = renamed;
  if (isOtherFormat)
    return `${build}. The tarball has ${file}, but Node reads that in the other module format, so using it instead would be a breaking change`;
  return isNew
    ? `correct the path to ${file}, which is new since the last release; or ${build}`
    : `${build}; or if ${file} is meant, correct the path`;
}

function buildCommandIn({ scripts, packageManager }: Manifest): string | undefined {
  const manager = /^(pnpm|yarn|bun)@/.exec(String(packageManager))?.[1] ?? "npm";
  return scripts?.build === undefined ? undefined : `${manager} run build`;
}

function leftOutBy(by: string, file: string): { why: string; fix: string } {
  const [top = file] = file.split("/");
  if (by === "files")
    return { why: 'it is on disk, but left out by "files"', fix: `add "${top}" to "files" in package.json` };
  if (by === "link") {
    return {
      why: "it is on disk, but behind a symbolic link, and links are never packed",
      fix: "copy it into place instead",
    };
  }
  if (by === "packer") {
    const fix = `name it in "files" in package.json, or move it: some names, such as node_modules and .npmrc, are never packed`;
    return { why: "it is on disk, but left out when packing", fix };
  }
  const fix =
    posix.basename(by) === ".gitignore"
      ? `${by === ".gitignore" ? `list "${top}" in "files" in package.json, or ` : ""}put a .npmignore beside ${by}, which then takes its place`
      : `take the rule that matches it out of ${by}`;
  return { why: `it is on disk, but left out by ${by}`, fix };
}
