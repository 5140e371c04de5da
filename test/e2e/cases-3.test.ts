import { testCasesLive } from "../support/cases.js";

testCasesLive(2, 3);
