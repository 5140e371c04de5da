export * from "./extra/shape.js";
