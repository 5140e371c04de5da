#!/usr/bin/env node
console.log("Usage: copes");
import("./plugin.js").catch(console.error);
