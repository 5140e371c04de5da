require("../polyfill.js");
[1].last();
