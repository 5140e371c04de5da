const fs = require("node:fs");

exports.render = (mode) => {
  if (mode === "legacy") return String(mode);
  return mode;
};
