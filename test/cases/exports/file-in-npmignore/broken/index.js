require("./lib/part");
