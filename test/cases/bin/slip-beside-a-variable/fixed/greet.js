#!/usr/bin/env node
const options = { name: process.env.GREET_NAME ?? "world" };
console.log(options.name.toUpperCase());
