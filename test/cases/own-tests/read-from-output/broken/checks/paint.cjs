require("sample-pkg").paint();
