exports.subset = require("semver/ranges/subset");
