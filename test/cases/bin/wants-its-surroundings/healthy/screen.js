#!/usr/bin/env node
process.stdin.setRawMode(false);
console.log(process.stdout.columns);
