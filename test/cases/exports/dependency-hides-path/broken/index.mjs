import "escape-string-regexp/index.js";
