require("node:assert");
