#!/usr/bin/env node
process.env.RUNNER = "1";
if (process.argv[2] !== "--help") import(require("path").resolve(process.argv[2]));
