export { PkgtestError } from "./base/errors.js";
