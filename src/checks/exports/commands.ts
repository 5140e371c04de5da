import { memoize } from "../../base/memoize.js";
import { binsOf, fileMeantBy } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";

const STUB_BYTES = 4096;
/** A whole statement that loads a file and does nothing with what it exports. */
const LOADED_FOR_EFFECT =
  /^\s*(?:import\s*|(?:await |void )?(?:import|require)\(\s*)["'](\.[^"'\n]*)["']\s*\)?;?\s*$/gm;

/** The files that run as a command when they are loaded: the bins, and what a bin that is only a stub hands over to. */
export const commandFilesOf = memoize(
  (packed: ReadablePackage) => packed.integrity,
  async ({ read, manifest, files }): Promise<ReadonlySet<string>> => {
    const bins = new Set(binsOf(manifest, files).values());
    if (bins.size === 0) return bins;
    const packed = new Set(files);
    const commands = new Set(bins);
    for (const [bin, start] of await read((file) => bins.has(file), STUB_BYTES)) {
      const text = start.toString().trimEnd();
      const last = [...text.matchAll(LOADED_FOR_EFFECT)].at(-1);
      if (!last?.[1] || !/^[\s}]*$/.test(text.slice(last.index + last[0].length))) continue;
      const file = fileMeantBy(bin, last[1], manifest, packed);
      if (file) commands.add(file);
    }
    return commands;
  },
);
