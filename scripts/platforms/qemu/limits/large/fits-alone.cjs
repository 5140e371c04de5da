require("limits").hold(700, 90);
