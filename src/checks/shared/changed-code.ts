// What has changed in the code since the last release, so that the work goes there first.
import { posix } from "node:path";
import { memoize } from "../../base/memoize.js";
import { JAVASCRIPT } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import { LARGEST_PARSED } from "./parse-limits.js";

export interface ChangedCode {
  /** Those that are new or differ. */
  files: Set<string>;
  /** The names of those files, and of the declarations in which a line is new. */
  names: Set<string>;
}

const DECLARES =
  /^\s{0,2}(?:export\s+)?(?:default\s+)?(?:async\s+)?(?:function\*?\s+|class\s+|const\s+|let\s+|var\s+|exports\.)([\w$]+)/;
const MOST_NAMES = 2000;

export const changedCode = memoize(
  (ours: ReadablePackage, last: ReadablePackage) => `${ours.integrity} ${last.integrity}`,
  async (ours, last): Promise<ChangedCode> => {
    const isCode = (file: string, size: number): boolean => JAVASCRIPT.test(file) && size <= LARGEST_PARSED;
    const now = await ours.read(isCode, LARGEST_PARSED);
    const before = await last.read((file, size) => now.has(file) && isCode(file, size), LARGEST_PARSED);
    const changed: ChangedCode = { files: new Set(ours.files.filter((file) => !now.has(file))), names: new Set() };
    for (const [file, contents] of now) {
      if (before.get(file)?.equals(contents)) continue;
      changed.files.add(file);
      if (changed.names.size >= MOST_NAMES) continue;
      changed.names.add(posix.parse(file).name);
      const old = new Set(String(before.get(file) ?? "").split("\n"));
      let within: string | undefined;
      for (const line of contents.toString().split("\n")) {
        within = DECLARES.exec(line)?.[1] ?? within;
        if (within && !old.has(line)) changed.names.add(within);
      }
    }
    return changed;
  },
);
