import valid from "semver/functions/valid.js";
import gtr from "semver/ranges/gtr.js";
import validRange from "semver/ranges/valid.js";
import { stringsOf } from "../../base/records.js";
import { dependencyOn } from "../../model/dependencies.js";
import { fileOf } from "../../model/package-files.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { isPrivate } from "../../suites/checks/subpath-names.js";
import type { Cause, Failure } from "../cause.js";
import { type Crash, nameOf } from "../crash.js";
import { clip, listOf } from "../words.js";

/** An entry point that exists to turn its importer away. */
const REFUSAL =
  /^Error: .*\b((cannot|can't|should not|must not|not (meant|intended|supposed) to) be (directly )?(imported|required|loaded|used (directly|outside))|(do not|don't) (import|require)|import .{0,40}\binstead|no (default |root |main )?entry.?point|(can|should|must) only be (imported|used|run|loaded)|(has been|was) (removed|moved|renamed)|no longer (exists|supported|available|exported)|(unavailable|not available|not supported) (on|in) (the )?(server|node))/i;

/** A built-in check whose code threw, for no reason that has a kind of its own. */
export function crashOnLoad(failure: Failure): Cause | undefined {
  const { test, crash, facts, project } = failure;
  if (!test.detail || test.suite === "types") return undefined;
  const file = crash.place ? nameOf(crash.place, facts.name) : test.detail.target;
  const error = clip(crash.headline || crash.text.trim().split("\n").at(-1) || `exit code ${test.exitCode}`);
  if (
    test.suite === "exports" &&
    (REFUSAL.test(crash.headline.replace(/[_/]/g, " ")) ||
      (crash.headline.startsWith("Error: ") && isPrivate(test.detail.subject)))
  ) {
    return {
      kind: "crash-on-load",
      key: "refusal",
      severity: "warning",
      item: `"${test.detail.subject}"`,
      message: (subjects) => `loading ${subjects} is refused, it seems on purpose: ${error}`,
      fix: "nothing, if that is meant",
    };
  }
  if (test.detail.needsRoot) {
    return {
      kind: "crash-on-load",
      key: "needs the root",
      severity: "warning",
      item: `"${test.detail.subject}"`,
      message: (subjects) =>
        `${subjects} can be loaded only after the package itself, which defines a global: ${error}`,
      fix: "nothing, if the README says so",
    };
  }
  if (test.suite === "bin" && (lacksArguments(crash) || lacksInput(failure))) {
    return {
      kind: "broken-bin",
      key: `arguments ${test.detail.subject}`,
      severity: "warning",
      message: `the bin "${test.detail.subject}" starts, then crashes on --help, it seems for want of arguments or of a file of the user's: ${error}`,
      fix: "print the usage before looking for either",
    };
  }
  const owner = crash.place?.package ?? facts.name;
  let fix =
    owner === facts.name
      ? "mend the error; the output shows where it is thrown"
      : `check how the package uses ${owner}, and which version of it the range admits`;
  const untried = untriedPeers(failure);
  if (untried)
    fix += `; if ${untried} is the cause, narrow its peer range, which admits more than devDependencies does`;
  if (project.layout === "pnp" && /\bE(ROFS|NOTDIR)\b/.test(crash.text)) {
    fix = 'PnP keeps packages in read-only archives: set "preferUnplugged": true in package.json';
  }
  const isBin = test.suite === "bin";
  return {
    kind: isBin ? "broken-bin" : "crash-on-load",
    key: `crash ${crash.headline.replace(/\S*\/\S*/g, "") || file}`,
    secondary: isBin,
    message: isBin
      ? `the bin "${test.detail.subject}" does not start: ${file}: ${error}`
      : `${file} throws as it loads: ${error}`,
    fix,
  };
}

/** The installed peers that are beyond what the author develops with. */
function untriedPeers({ project, facts: { manifest } }: Failure): string {
  const untried = (project.installed ?? []).filter(({ name, version }) => {
    const range = validRange(stringsOf(manifest.devDependencies)[name]);
    return dependencyOn(manifest, name)?.field === "peerDependencies" && range && valid(version) && gtr(version, range);
  });
  return listOf(untried.map(({ name, version }) => `${name} ${version}`));
}

/** A plain error about the folder that it was started in, or about a file there that is none of the package's. */
function lacksInput({ crash: { headline }, facts }: Failure): boolean {
  if (!headline.startsWith("Error: ") || headline.includes("node_modules")) return false;
  const relative = /\bENOENT: .* '([^/'][^']*)'/.exec(headline)?.[1];
  return relative ? !facts.files.includes(fileOf(relative)) : headline.includes(SANDBOX_PATHS.project);
}

function lacksArguments({ headline, source }: Crash): boolean {
  if (/ERR_INVALID_ARG_TYPE.*Received undefined/.test(headline)) return !source.includes("import.meta");
  return /^TypeError: .*undefined/.test(headline) && source.length < 200 && /\barg[sv]\b/.test(source);
}
