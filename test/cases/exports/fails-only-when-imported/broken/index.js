if (!module.parent) throw new Error("taken for the command");
