require("./client.js")({});
