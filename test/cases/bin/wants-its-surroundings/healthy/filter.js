#!/usr/bin/env node
console.log(JSON.parse(require("fs").readFileSync(0, "utf8")));
