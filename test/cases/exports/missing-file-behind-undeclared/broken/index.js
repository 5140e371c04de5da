require("ms");
require("./words.js");
