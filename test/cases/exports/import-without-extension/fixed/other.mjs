import "./folder/index.js";
