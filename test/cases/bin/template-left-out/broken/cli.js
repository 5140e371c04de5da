#!/usr/bin/env node
require("fs").promises.readFile(__dirname + "/help.txt", "utf8").then(console.log, (error) => {
  console.error(error.message);
  process.exit(1);
});
