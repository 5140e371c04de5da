if (require.main === module) throw new Error("taken for the command");
