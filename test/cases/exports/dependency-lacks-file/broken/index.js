require("ms/gone.js");
