require("fs").writeFileSync(__dirname + "/made.js", "");
