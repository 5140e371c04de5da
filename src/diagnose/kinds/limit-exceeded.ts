import type { Cause, Failure } from "../cause.js";

export function limitExceeded({ test }: Failure): Cause | undefined {
  if (!test.limit) return undefined;
  return {
    kind: "limit-exceeded",
    key: `limit ${test.limit}`,
    item: test.suite === "install" ? "the install" : test.name,
    message: (tests) => `${tests} went past the sandbox's ${test.limit} limit`,
    fix: `use less, or raise sandbox.limits.${test.limit} in pkgtest.yaml`,
  };
}
