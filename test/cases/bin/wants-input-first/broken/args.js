#!/usr/bin/env node
require("path").resolve(process.argv[3]);
