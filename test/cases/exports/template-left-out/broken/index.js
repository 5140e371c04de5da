require("fs").readFileSync(__dirname + "/template.txt");
