#!/usr/bin/env node
console.log(JSON.parse(require("fs").readFileSync("/dev/stdin", "utf8")));
