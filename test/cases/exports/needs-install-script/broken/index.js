require("./made.js");
