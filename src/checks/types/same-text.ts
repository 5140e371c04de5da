/** The same for the declarations that one build writes for ES modules and for CommonJS. */
export function withoutFormat(text: string): string {
  return text.replace(/\.(d\.)?[cm]?[jt]s(?=["']|\.map\b)/g, "");
}
