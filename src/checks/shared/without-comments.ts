import type { CompilerHost } from "./compiler.js";

const LIBRARY = /\/node_modules\/(typescript\/lib\/lib\.[^/]*|@types\/node\/.*\.)d\.ts$/;
const DOC_COMMENT = /^[ \t]*\/\*\*[^/].*?\*\//gms;

/**
 * Comments are most of TypeScript's libraries and Node's types, and in declarations they have no effect on a type.
 * The package under test keeps its own, so that its errors have the right lines.
 */
export function skipLibraryComments(host: CompilerHost, packageName: string): void {
  if (packageName === "typescript" || packageName === "@types/node") return;
  const { readFile } = host;
  host.readFile = (file) => (LIBRARY.test(file) ? readFile(file)?.replace(DOC_COMMENT, "") : readFile(file));
}
