require("sample-pkg").theme();
