Object.keys(require.cache);
