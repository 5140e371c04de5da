// Given to Node with --require, this lists the variables that a program asks for and does not find.
import fs from "node:fs";
import { UNSET_VARIABLES } from "./protocol.js";

const { appendFileSync } = fs;
const asked = new Set<string>();

function note(variables: NodeJS.ProcessEnv, name: string | symbol): void {
  if (typeof name !== "string" || name in variables || asked.has(name)) return;
  // Node reads some for itself, and a bin may start through a manager.
  const caller = new Error().stack?.split("\n")[3] ?? "";
  if (!caller.includes("/node_modules/")) return;
  asked.add(name);
  appendFileSync(UNSET_VARIABLES, `${name}\n`);
}

process.env = new Proxy(process.env, {
  get(variables, name) {
    note(variables, name);
    return Reflect.get(variables, name);
  },
  has(variables, name) {
    note(variables, name);
    return Reflect.has(variables, name);
  },
  set: (variables, name, value) => Reflect.set(variables, name, value),
});
