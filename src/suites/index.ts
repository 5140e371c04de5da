import { binSuite } from "./bin.js";
import { CHECK_SUITES } from "./checks/index.js";
import { fileSuite } from "./file/index.js";
import { scriptSuite } from "./script.js";
import type { Suite } from "./suite.js";

/** In the order in which they run. */
export const SUITES: Suite[] = [...CHECK_SUITES, fileSuite, binSuite, scriptSuite];
