require("limits").hold(600);
