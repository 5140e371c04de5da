exports.home = Bun.env.HOME;
