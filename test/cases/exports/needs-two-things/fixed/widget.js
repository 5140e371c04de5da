require("./index.js");
Registry.push("widget");
