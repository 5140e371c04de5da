module.exports = (flag, argv = process.argv) => argv.includes(flag);
