require("node:dns").lookup("blocked.test", () => require("node:assert").strictEqual(1, 2));
