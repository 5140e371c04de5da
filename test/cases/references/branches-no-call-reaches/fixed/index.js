const fs = require("node:fs");

exports.render = (mode) => {
  if (mode === "legacy") return String(mode);
  if (mode === "page") return fs.readFileSync(`${__dirname}/page.html`);
  if (mode === "time") return "1ms";
  return mode;
};
