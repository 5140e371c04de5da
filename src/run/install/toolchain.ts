// Whether a project needs the larger image, with a compiler, Python and git.

import type { Entry } from "../../model/config.js";
import type { Manifest } from "../../model/package.js";
import type { Audit, TestResult } from "../../model/report.js";
import type { InstallObservation } from "../../observe/install-output.js";

const BUILDS = /\b(node-gyp|cmake-js|node-pre-gyp|prebuild-install|make|python3?)\b/;
const FROM_GIT = /^(git(\+\w+)?|github|gitlab|bitbucket|gist):|\.git(#|$)|^[\w.-]+\/[\w.-]+(#|$)/;

/** What the package's own manifest gives away. */
export function expectsToolchain(
  { manifest, hasBindingGyp }: { manifest: Manifest; hasBindingGyp: boolean },
  { additionalDependencies: extra }: Entry,
): boolean {
  const ranges = Object.values({ ...manifest.dependencies, ...manifest.optionalDependencies, ...extra });
  const hasPrebuilds = /prebuild|node-gyp-build|node-pre-gyp/.test(manifest.scripts?.install ?? "");
  return (hasBindingGyp && !hasPrebuilds) || ranges.some((range) => FROM_GIT.test(range) && !/^\./.test(range));
}

/** Deeper in the tree it shows only when an install fails. */
export function lackedToolchain({ observation }: TestResult, installScripts: Audit["installScripts"]): boolean {
  return (
    (observation as InstallObservation | undefined)?.lackedToolchain ||
    installScripts.some(({ scripts }) => BUILDS.test(Object.values(scripts).join(" ")))
  );
}
