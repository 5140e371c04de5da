import "picocolors/picocolors.js";
