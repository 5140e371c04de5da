require("sample-pkg").colour();
