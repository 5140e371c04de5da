exports.port = JSON.parse("{}").server.port;
