import { testCasesLive } from "../support/cases.js";

testCasesLive(0, 3);
