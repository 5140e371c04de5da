const debug = require("debug")("example");
const ms = require("ms");

exports.wait = (words) => {
  debug("waiting for %s", words);
  return new Promise((resolve) => setTimeout(resolve, ms(words)));
};
