require("limits").hold(50);
