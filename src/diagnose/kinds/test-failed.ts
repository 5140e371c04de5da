import type { Cause, Failure } from "../cause.js";
import { clip } from "../words.js";

/** A failure that fits no kind. Tests that threw the same error share a finding. */
export function testFailed({ test, crash }: Failure): Cause {
  const how = crash.headline ? `: ${clip(crash.headline)}` : "";
  return {
    kind: "test-failed",
    key: `test ${crash.headline || `${test.suite} ${test.name}`}`,
    item: test.name,
    message: (tests) => `${tests} failed${how || (test.exitCode ? ` with exit code ${test.exitCode}` : "")}`,
    fix: "read the output, or look around the installed project with pkgtest shell",
  };
}
