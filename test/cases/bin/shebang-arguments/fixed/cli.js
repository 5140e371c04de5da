#!/usr/bin/env -S node --no-warnings
console.log("usage");
