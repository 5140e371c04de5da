import * as errors from "./index.js";

errors.refuse();
