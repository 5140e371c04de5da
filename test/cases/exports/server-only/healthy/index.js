throw new Error("Import this only from a server component");
