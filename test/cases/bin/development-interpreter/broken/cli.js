#!/usr/bin/env ts-node
console.log("usage");
