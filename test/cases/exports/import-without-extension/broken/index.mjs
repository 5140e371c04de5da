import "./helper";
