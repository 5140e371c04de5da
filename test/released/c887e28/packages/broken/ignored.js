exports.name = JSON.parse("{}").user.name;
