require("escape-string-regexp");
