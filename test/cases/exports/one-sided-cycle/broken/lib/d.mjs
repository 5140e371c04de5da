import { Base } from "./e.mjs";
export class Child extends Base {}
