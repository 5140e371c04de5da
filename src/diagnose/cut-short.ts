// A test that did not run to its end.
import type { Cause, Failure } from "../causes/cause.js";
import { listOf } from "../model/words.js";

export function cutShort({ test, project, facts }: Failure): Cause | undefined {
  const { limit, timedOut, endedSandbox, subject, runningScripts = [] } = test;
  const isInstall = test.suite === "install";
  const isLoad = project.builtIn && subject !== undefined && subject.role !== "bin";
  const scripts = runningScripts.map(
    (each) => `the ${each.script} script${each.package === facts.name ? "" : ` of ${each.package}`}`,
  );
  const item = isInstall ? listOf(scripts) || "the install" : isLoad ? `loading ${subject.file}` : test.name;
  const what = isInstall ? "install" : (subject?.id ?? test.name);
  if (limit) {
    return {
      kind: "limit-exceeded",
      fault: `limit ${limit} ${what}`,
      group: `limit ${limit}`,
      item,
      message: (tests) => `${tests} went past the sandbox's ${limit} limit`,
      fix: `${scripts.length > 0 ? "check that it does not start itself again; " : ""}use less, or raise sandbox.limits.${limit} in pkgtest.yaml`,
    };
  }
  if (timedOut) {
    let fix = `look for ${isLoad ? "an endless loop or a top-level await that never settles" : "a loop, a wait or an open handle that keeps it running"}, or allow longer with --timeout`;
    if (isInstall)
      fix =
        "look for an install script that waits for input or for the network, or raise installTimeout in pkgtest.yaml";
    const group = `timeout ${isInstall} ${isLoad}`;
    return { kind: "timeout", fault: `timeout ${what}`, group, item, message: (tests) => `${tests} timed out`, fix };
  }
  if (!endedSandbox) return undefined;
  return {
    kind: isLoad ? "crash-on-load" : "test-failed",
    fault: `ends the sandbox ${what}`,
    group: "ends the sandbox",
    item,
    message: (tests) => `${tests} killed its sandbox, and did so again in a new one`,
    fix: "look for code that signals or kills processes which it did not start",
  };
}
