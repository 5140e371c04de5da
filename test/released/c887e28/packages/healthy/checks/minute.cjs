const assert = require("node:assert");
assert.strictEqual(require("healthy-pkg").minute, 60000);
assert.strictEqual(typeof require("healthy-pkg/colours").red, "function");
