import { refuse } from "./index.js";

refuse();
