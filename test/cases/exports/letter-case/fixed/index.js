require("./Helper.js");
