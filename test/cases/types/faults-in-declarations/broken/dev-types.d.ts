export { Debugger } from "debug";
