#!/usr/bin/env node
throw new Error("Unknown option in the defaults");
