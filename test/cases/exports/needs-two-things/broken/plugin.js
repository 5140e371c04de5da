Registry.push("plugin");
Registry.push(typo);
