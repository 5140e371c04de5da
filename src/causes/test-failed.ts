import type { Cause, Failure } from "./cause.js";
import { headlineOf } from "./errors.js";

/** A failure that fits no kind. Tests that threw the same error share a finding. */
export function testFailed({ test }: Failure): Cause {
  const problem = test.error?.problem;
  const base = { kind: "test-failed", fault: `test ${test.suite} ${test.name}`, item: test.name };
  if (problem?.type === "missing-package") {
    return {
      ...base,
      group: `test needs ${problem.name}`,
      message: (tests) => `${tests} could not load "${problem.specifier}"`,
      fix: "if only the tests need it, add it to additionalDependencies in pkgtest.yaml",
    };
  }
  const headline = headlineOf(test.error);
  const how = headline ? `: ${headline}` : test.exitCode ? ` with exit code ${test.exitCode}` : "";
  return {
    ...base,
    group: headline ? `test ${headline}` : undefined,
    message: (tests) => `${tests} failed${how}`,
    fix: "read the output, or look around the installed project with pkgtest shell",
  };
}
