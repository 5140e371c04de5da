#!/usr/bin/env node
null.start();
