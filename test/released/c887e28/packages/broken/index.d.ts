export { Options } from "./options";
