exports.theme = () => require("fs").readFileSync(`${__dirname}/theme.txt`, "utf8");
