// Writes calls as code. In it, `pkg` is the entry point.
import type { Entry } from "./protocol.js";

export function memberOf(owner: string, name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `${owner}.${name}` : `${owner}[${JSON.stringify(name)}]`;
}

/** A whole file that makes the call. */
export function exampleOf({ specifier, method }: Entry, code: string): string {
  const quoted = JSON.stringify(specifier);
  if (method === "import") return `import * as pkg from ${quoted};\n${code};`;
  return `const pkg = require(${quoted});\n${/\bawait\b/.test(code) ? `(async () => ${code})()` : code};`;
}

/** `path` leads from the entry point to the function. An entry point that is one goes by its specifier. */
export function nameOfCall({ specifier }: Entry, path: string[]): string {
  const shown = path[0] === "default" ? path.slice(1) : path;
  return shown.length > 0 ? shown.join(".") : specifier;
}
