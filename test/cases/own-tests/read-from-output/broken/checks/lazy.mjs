import "sample-pkg/lazy.js";
