#!/usr/bin/env node
console.log("Usage: healthy");
