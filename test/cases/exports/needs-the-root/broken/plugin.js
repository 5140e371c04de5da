Host.plugin = true;
