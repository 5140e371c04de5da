import type { Cause, Failure } from "../cause.js";
import { unresolvedIn } from "../unresolved.js";
import { clip } from "../words.js";

/** A failure that fits no kind. Tests that threw the same error share a finding. */
export function testFailed({ test, crash }: Failure): Cause {
  const unresolved = unresolvedIn(crash);
  if (unresolved?.type === "package") {
    return {
      kind: "test-failed",
      key: `test needs ${unresolved.name}`,
      item: test.name,
      message: (tests) => `${tests} could not load "${unresolved.specifier}"`,
      fix: "if only the tests need it, add it to additionalDependencies in pkgtest.yaml",
    };
  }
  const how = crash.headline ? `: ${clip(crash.headline)}` : "";
  return {
    kind: "test-failed",
    key: `test ${crash.headline || `${test.suite} ${test.name}`}`,
    item: test.name,
    message: (tests) => `${tests} failed${how || (test.exitCode ? ` with exit code ${test.exitCode}` : "")}`,
    fix: "read the output, or look around the installed project with pkgtest shell",
  };
}
