import type { Manifest } from "./package.js";

/** The names of the commands that a manifest declares. As in npm, a scope or a folder in a name is dropped. */
export function binNamesOf({ name, bin }: Manifest): string[] {
  const names = typeof bin === "string" ? [name] : Array.isArray(bin) ? bin : Object.keys(bin ?? {});
  return names.map((each) => String(each).replace(/^.*[/\\:]/, "")).filter((each) => !["", ".", ".."].includes(each));
}
