exports.Cache = require("lru-cache").LRUCache;
