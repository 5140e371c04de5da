#!/usr/bin/env node --no-warnings
console.log("usage");
