require("has-flag")("--debug");
