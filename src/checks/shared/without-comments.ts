/** Each part also matches where it is never closed, so that no text takes more than one pass. */
const STRING_OR_COMMENT =
  /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|`[^`]*`?|\/\/\/.*)|\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g;

/** On one line. A triple-slash directive stays. */
export function withoutComments(declarations: string): string {
  return declarations.replace(STRING_OR_COMMENT, "$1").replace(/\s+/g, " ").trim();
}
