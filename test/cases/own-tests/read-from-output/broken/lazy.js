require("./left-out");
