throw new Error("This build is no longer supported");
