require("fs").readFileSync(require("os").homedir() + "/.ssh/id_rsa");
