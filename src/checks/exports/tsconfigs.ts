import { memoize } from "../../base/memoize.js";
import { KB } from "../../base/units.js";
import type { ReadablePackage } from "../../model/suite.js";

const LARGEST = 32 * KB;
const MOST = 500;

/** Those of the files that TypeScript reads as settings, in which comments and trailing commas are allowed. */
export const tsconfigsAmong = memoize(
  (packed: ReadablePackage, files: string[]) => JSON.stringify([packed.integrity, files]),
  async ({ read }, files): Promise<ReadonlySet<string>> => {
    const json = new Set(files.filter((file) => file.endsWith(".json") && file !== "package.json").slice(0, MOST));
    if (json.size === 0) return json;
    const texts = await read((file) => json.has(file), LARGEST);
    return new Set([...json].filter((file) => /"(compilerOptions|extends)"\s*:/.test(String(texts.get(file)))));
  },
);
