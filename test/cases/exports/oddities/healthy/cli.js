#!/usr/bin/env node
process.exit(2);
