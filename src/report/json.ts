/** What JSON allows raw but a terminal or a CI runner acts on: C1 controls, marks that reorder text, and `##[`. */
const ACTIVE = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]|#(?=#(?:vso|teamcity)?\[)/gi;

/** It parses to exactly the report, and is inert when printed. */
export function renderJson(report: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(report, null, 2).replace(ACTIVE, escaped)}\n`;
}
