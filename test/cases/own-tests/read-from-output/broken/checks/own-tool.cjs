require("chai");
