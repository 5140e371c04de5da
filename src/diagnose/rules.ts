import { posix } from "node:path";
import type { Cause, Failure, Rule } from "./cause.js";
import { readCrash } from "./crash.js";
import { brokenBin } from "./kinds/broken-bin.js";
import { brokenDependency } from "./kinds/broken-dependency.js";
import { brokenTypes } from "./kinds/broken-types.js";
import { crashOnLoad } from "./kinds/crash-on-load.js";
import { installFailed } from "./kinds/install-failed.js";
import { installScriptFailed } from "./kinds/install-script-failed.js";
import { invalidExports } from "./kinds/invalid-exports.js";
import { limitExceeded } from "./kinds/limit-exceeded.js";
import { mayFailLater } from "./kinds/may-fail-later.js";
import { missingFile } from "./kinds/missing-file.js";
import { moduleFormat } from "./kinds/module-format.js";
import { needsBrowser } from "./kinds/needs-browser.js";
import { needsBundler } from "./kinds/needs-bundler.js";
import { needsInstallScripts } from "./kinds/needs-install-scripts.js";
import { nodeVersion, outsideEngines } from "./kinds/node-version.js";
import { otherPlatform, otherRuntime } from "./kinds/other-runtime.js";
import { runsOnLoad } from "./kinds/runs-on-load.js";
import { testFailed } from "./kinds/test-failed.js";
import { timeout } from "./kinds/timeout.js";
import { toolBug } from "./kinds/tool-bug.js";
import { undeclaredDependency } from "./kinds/undeclared-dependency.js";
import { unpublishableRange } from "./kinds/unpublishable-range.js";
import { withLeniency } from "./leniency.js";

/** The first rule that recognises a failure explains it. */
const RULES: Rule[] = [
  // The circumstances.
  limitExceeded,
  otherPlatform,
  needsInstallScripts,
  timeout,
  toolBug,
  outsideEngines,
  // The install.
  installScriptFailed,
  unpublishableRange,
  installFailed,
  // What the error says.
  invalidExports,
  missingFile,
  brokenTypes,
  brokenBin,
  otherRuntime,
  needsBundler,
  moduleFormat,
  undeclaredDependency,
  brokenDependency,
  needsBrowser,
  // What the matrix says.
  nodeVersion,
  // What is left.
  runsOnLoad,
  crashOnLoad,
];

/** Never empty. */
export function causesOf(failure: Failure): Cause[] {
  const later = mayFailLater(failure);
  if (later) return [echoOf(failure) ?? later];
  for (const rule of RULES) {
    const causes = [rule(failure) ?? []].flat();
    if (causes.length > 0) return causes.map((cause) => withLeniency(cause, failure));
  }
  return [testFailed(failure)];
}

/** What a function would lack may have failed a real test too, whose cause then speaks for both. */
function echoOf(failure: Failure): Cause | undefined {
  const { need, target = "" } = failure.test.detail ?? {};
  const word = posix.basename(need?.name ?? "");
  const test = failure.project.tests.find(
    ({ status, detail, output }) =>
      status === "failed" &&
      !detail?.need &&
      output.includes(word) &&
      (output.includes(target) || detail?.target === target),
  );
  const [cause] = test ? causesOf({ ...failure, test, crash: readCrash(test.output) }) : [];
  return cause && { ...cause, severity: "note", secondary: true };
}
