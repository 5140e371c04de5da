import { Child } from "./d.mjs";
export class Base { static make = () => new Child(); }
