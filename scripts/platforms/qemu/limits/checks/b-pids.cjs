// It goes on waiting after its forks are refused, so pkgtest has to end it.
const { spawn } = require("node:child_process");
for (let i = 0; i < 100; i++) spawn("sleep", ["3000"]).on("error", () => {});
