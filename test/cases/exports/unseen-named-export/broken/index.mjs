export { answer } from "./computed.js";
