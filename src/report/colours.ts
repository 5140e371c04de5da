import type { Environment } from "../base/environment.js";

/** `FORCE_COLOR` wins over `NO_COLOR`, as it does in Node itself. */
export function wantsColours(stream: { isTTY?: boolean }, { variables }: Environment): boolean {
  if (variables.FORCE_COLOR !== undefined) return !["0", "false"].includes(variables.FORCE_COLOR);
  return Boolean(stream.isTTY) && !variables.NO_COLOR && variables.TERM !== "dumb";
}
