import "./helper.js";
