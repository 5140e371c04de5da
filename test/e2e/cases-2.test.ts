import { testCasesLive } from "../support/cases.js";

testCasesLive(1, 3);
