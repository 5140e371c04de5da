import type { Suite } from "../suite.js";
import { binSuite } from "./bin.js";
import { exportsSuite } from "./exports.js";
import { typesSuite } from "./types.js";

/** In the order in which they run. Types come last, as their tools would hide undeclared dependencies from the others. */
export const CHECK_SUITES: Suite[] = [exportsSuite, binSuite, typesSuite];
