exports.home = process.env.HOME;
