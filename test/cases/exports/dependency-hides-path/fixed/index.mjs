import "escape-string-regexp";
