require("sample-pkg/left-out");
