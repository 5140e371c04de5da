import type { Cause, Failure, Rule } from "./cause.js";
import { limitExceeded } from "./kinds/limit-exceeded.js";
import { testFailed } from "./kinds/test-failed.js";
import { timeout } from "./kinds/timeout.js";

const RULES: Rule[] = [limitExceeded, timeout];

/** Never empty. */
export function causesOf(failure: Failure): Cause[] {
  for (const rule of RULES) {
    const causes = [rule(failure) ?? []].flat();
    if (causes.length > 0) return causes;
  }
  return [testFailed(failure)];
}
