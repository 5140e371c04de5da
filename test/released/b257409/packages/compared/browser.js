exports.format = () => require("crypto").randomUUID();
