// A bare `scripts/test` must end within 20 minutes on two slow cores, so it leaves out what is marked here.
import { test } from "vitest";

/** False under `scripts/test --all`, and wherever vitest is given its files by name. */
export const LEAVES_OUT_SLOW = process.env.PKGTEST_LEAVE_OUT_SLOW_TESTS === "1";

/** For a test that mostly downloads or builds, or repeats another on a further engine, manager or Node. */
export const slowTest = test.skipIf(LEAVES_OUT_SLOW);
