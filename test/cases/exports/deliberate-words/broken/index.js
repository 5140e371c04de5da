require("./client.js")({ legacy: true });
