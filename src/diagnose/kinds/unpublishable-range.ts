import { dependenciesOf } from "../../model/dependencies.js";
import type { Finding } from "../../model/finding.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import type { Cause, Failure } from "../cause.js";
import { TITLES } from "../titles.js";
import { unresolvedIn } from "../unresolved.js";
import { listOf } from "../words.js";

/** These mean something only on the author's machine. */
const LOCAL = /^(workspace:|catalog:|link:|portal:|patch:|file:|\.{1,2}\/|\/|~\/)/;
const REMOTE = /^(git(\+\w+)?:|github:|gitlab:|bitbucket:|gist:|https?:|[\w-][\w.-]*\/[\w.-]+(#|$))/;
const UNPUBLISHED =
  /ETARGET|E404|NO_MATCHING_VERSION|FETCH_404|No matching version|Couldn't find (any versions|package)|No candidates found|No version matching|Not [Ff]ound|\b404\b|failed to resolve/;

export function unpublishableRange({ test, crash, facts }: Failure): Cause[] {
  const unresolved = unresolvedIn(crash);
  const dependencies = dependenciesOf(facts.manifest);
  const local = dependencies.filter(({ name, range }) => {
    if (!LOCAL.test(range)) return false;
    // Some managers install a link to nowhere without a word.
    if (test.suite !== "install")
      return (unresolved?.type === "package" ? unresolved.name : unresolved?.place.package) === name;
    const path = range.replace(/^(file:)?(\.\/)?/, "").replace(/\/$/, "");
    const isPacked = facts.files.some((file) => file === path || file.startsWith(`${path}/`));
    return !isPacked || crash.text.includes(path);
  });
  if (local.length > 0) {
    return local.map(({ name, range, field }) => ({
      kind: "unpublishable-range",
      key: "local range",
      item: `"${name}": "${range}" in ${field}`,
      message: (ranges) => `the packed package.json has ${ranges}, which means nothing outside your repository`,
      fix: /^(workspace|catalog):/.test(range)
        ? "pack and publish with the manager that rewrites such ranges (pnpm, Yarn or Bun, never npm), or write a version range"
        : "depend on a published version, or bundle the code",
    }));
  }

  if (test.suite !== "install") return [];
  const complaints = crash.text.split("\n").filter((line) => UNPUBLISHED.test(line) && !/\bwarn/i.test(line));
  const words = new Set(complaints.flatMap((line) => line.replace(/%2f/gi, "/").split(/[\s"':,]+|(?<=\w)@|(?<=\d)\//)));
  return dependencies
    .filter(
      ({ name, field }) =>
        field !== "optionalDependencies" && words.has(name) && !/(sh|bash): .*not found/.test(crash.text),
    )
    .map(({ name, range }) => ({
      kind: "unpublishable-range",
      key: "install",
      item: `"${name}": "${range}"`,
      message: (ranges) => `the registry has no version that matches ${ranges}`,
      fix: "publish that version first, or correct the name or the range; a private package needs its registry and login in .npmrc",
    }));
}

/** pkgtest lets these install so that the rest can be tested, so no test shows what consumers would meet. */
export function remoteRanges({ name, manifest }: PackageFacts, projects: ProjectResult[]): Finding[] {
  const remote = dependenciesOf(manifest).filter(
    ({ range, field }) => field !== "peerDependencies" && REMOTE.test(range),
  );
  if (remote.length === 0 || projects.length === 0) return [];
  return [
    {
      kind: "unpublishable-range",
      severity: "warning",
      title: TITLES["unpublishable-range"],
      package: name,
      message: `it takes ${listOf(remote.map((dependency) => `"${dependency.name}"`))} from git or a URL, which npm 12, pnpm 10.26 and Yarn 4.14 refuse by default`,
      fix: "depend on a published version, or bundle the code",
      projects: projects.map(({ id }) => id),
      tests: [],
    },
  ];
}
