require("./index.js");
Registry.push("plugin");
