#!/usr/bin/env node
const { bold } = require("picocolors");
const { greet } = require("../lib/index.cjs");

const [name = "--help"] = process.argv.slice(2);
console.log(name === "--help" ? "usage: greet <name>" : bold(greet(name)));
