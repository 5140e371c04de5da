#!/usr/bin/env node
console.log(new URL(process.env.DEPLOY_URL).host);
