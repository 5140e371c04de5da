#!/usr/bin/env node
console.error("usage: grumpy <file>");
process.exit(2);
