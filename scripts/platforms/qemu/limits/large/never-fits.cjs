require("limits").hold(2000);
