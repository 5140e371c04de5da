import type { Use } from "../../model/report.js";
import { exampleOf, nameOfCall } from "../shared/uses/code.js";
import type { Entry } from "../shared/uses/protocol.js";

export interface Call {
  entry: Entry;
  /** The names that lead from the entry point to the function. */
  path: string[];
  code: string;
}

export function asUse({ entry: { specifier, method }, path, code }: Call, allowedBy?: Use["allowedBy"]): Use {
  const entry = { specifier, method };
  // An entry point that is a function has no export that could be gone.
  const exported = /^(new |\(await )*pkg[.[]/.test(code) ? path[0] : undefined;
  return {
    kind: "call",
    name: nameOfCall(entry, path),
    code,
    example: exampleOf(entry, code),
    entry: { ...entry, exported },
    allowedBy,
  };
}
