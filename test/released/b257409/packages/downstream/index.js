module.exports = (flag, argv) => argv.includes(flag);
