#!/usr/bin/env node
require("child_process").spawnSync("node", [__dirname + "/gone.js"], { stdio: "inherit" });
