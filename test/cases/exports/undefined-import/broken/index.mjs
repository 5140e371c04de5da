import "#helper";
