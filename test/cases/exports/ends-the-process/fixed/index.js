exports.stop = () => process.exit(0);
