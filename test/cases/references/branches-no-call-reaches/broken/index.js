const fs = require("node:fs");

exports.render = (mode) => {
  if (mode === "legacy") return renderLegacy(mode);
  if (mode === "page") return fs.readFileSync(`${__dirname}/page.html`);
  if (mode === "time") return require("ms")(1);
  return mode;
};
