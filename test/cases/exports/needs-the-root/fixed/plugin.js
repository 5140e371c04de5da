require("./index.js");
Host.plugin = true;
