#!/usr/bin/env node
require("fs").readFileSync("tool.config.json");
