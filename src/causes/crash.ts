import valid from "semver/functions/valid.js";
import gtr from "semver/ranges/gtr.js";
import validRange from "semver/ranges/valid.js";
import { stringsOf } from "../base/records.js";
import { dependencyOn } from "../model/dependencies.js";
import { BREAKING, listOf, subjectInWords } from "../model/words.js";
import type { Cause, Failure } from "./cause.js";
import { fileAtFault, headlineOf, thrownFault } from "./errors.js";

/** Code of the package threw as it loaded, for no reason that has a kind of its own. */
export function crashOnLoad(failure: Failure): Cause {
  const { test, facts, project } = failure;
  const { error, exitCode, earlierWarning } = test;
  const fault = thrownFault(failure);
  if (earlierWarning) return { ...earlierWarning, fault, group: earlierWarning.message, level: "warning" };

  const owner = error?.place?.package ?? facts.name;
  let fix =
    owner === facts.name
      ? "fix the error; the output shows where it is thrown"
      : `check how the package uses ${owner}, and which version of it the range admits`;
  const untried = untriedPeers(failure);
  if (untried)
    fix += `; if ${untried} is the cause, its peer range admits more than devDependencies does: support those versions, or narrow it${BREAKING}`;
  if (project.layout === "pnp" && (error?.code === "EROFS" || error?.code === "ENOTDIR")) {
    fix = 'PnP keeps packages in read-only archives: set "preferUnplugged": true in package.json';
  }
  const [file, headline] = [fileAtFault(failure), headlineOf(error)];
  return {
    kind: "crash-on-load",
    fault,
    group: `crash ${headline.replace(/\S*\/\S*/g, "") || file}`,
    message: headline ? `${file} throws as it loads: ${headline}` : `${file} crashes with exit code ${exitCode}`,
    fix,
  };
}

/** A shared library or a program that most machines have, and the image does not. */
export function missingInImage({ test: { error, subject } }: Failure): Cause | undefined {
  if (error?.problem?.type !== "missing-in-system" || !subject) return undefined;
  const { name } = error.problem;
  return {
    kind: "other-runtime",
    fault: `system ${name}`,
    circumstance: "other-host",
    item: subjectInWords(subject.id),
    message: (subjects) => `${subjects} could not be tested, because the image has no ${name}`,
    fix: "install it through sandbox.setup in pkgtest.yaml",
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
