import type { Cause, Failure } from "../cause.js";

export function timeout({ test }: Failure): Cause | undefined {
  if (!test.timedOut) return undefined;
  if (test.suite === "install") {
    return {
      kind: "timeout",
      key: "timeout install",
      message: "the install timed out",
      fix: "look for an install script that waits for input or for the network, or raise installTimeout in pkgtest.yaml",
    };
  }
  const loaded = test.suite === "exports" ? test.detail : undefined;
  return {
    kind: "timeout",
    key: loaded ? "timeout load" : "timeout test",
    item: loaded ? `${loaded.subject} (${loaded.target})` : test.name,
    message: (items) => (loaded ? `loading ${items} timed out` : `${items} timed out`),
    fix: `look for ${loaded ? "an endless loop or a top-level await that never settles" : "a loop, a wait or an open handle that keeps it running"}, or allow longer with --timeout`,
  };
}
