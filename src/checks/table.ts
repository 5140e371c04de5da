// Every built-in check, one line each.
export { binCheck } from "./bin/check.js";
export { breakingChangeCheck } from "./breaking-change/check.js";
export { conditionsCheck } from "./conditions/check.js";
export { consumersCheck } from "./consumers/check.js";
export { exportsCheck } from "./exports/check.js";
export { installCheck } from "./install/check.js";
export { lazyImportsCheck } from "./lazy-imports/check.js";
export { lowestVersionsCheck } from "./lowest-versions/check.js";
export { networkCheck } from "./network/check.js";
export { otherSystemsCheck } from "./other-systems/check.js";
export { packedSecretCheck } from "./packed-secret/check.js";
export { secretAccessCheck } from "./secret-access/check.js";
export { sideEffectsCheck } from "./side-effects/check.js";
export { sizeJumpCheck } from "./size-jump/check.js";
export { sourceMapsCheck } from "./source-maps/check.js";
export { strayFilesCheck } from "./stray-files/check.js";
export { typesCheck } from "./types/check.js";
