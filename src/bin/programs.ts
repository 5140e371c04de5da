import { createRequire } from "node:module";

/** With `require`, since `import` would first read all of the bundle for the names that it exports. */
export const programs: typeof import("../cli/programs.js") = createRequire(import.meta.url)("./host.cjs").programs();
