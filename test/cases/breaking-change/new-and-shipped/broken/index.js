exports.answer = 42;
require("ms");
