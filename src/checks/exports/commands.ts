import { memoize } from "../../base/memoize.js";
import { binsOf, fileMeantBy } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";

const STUB_BYTES = 4096;
/** What may stand on its line before a load whose exports are not used. */
const FOR_EFFECT = /(^|\n)\s*(await |void )?$/;

/** The files that run as a command when they are loaded: the bins, and what a bin that is only a stub hands over to. */
export const commandFilesOf = memoize(
  (packed: ReadablePackage) => packed.integrity,
  async ({ read, manifest, files }): Promise<ReadonlySet<string>> => {
    const bins = new Set(binsOf(manifest, files).values());
    if (bins.size === 0) return bins;
    const packed = new Set(files);
    const commands = new Set(bins);
    for (const [bin, start] of await read((file) => bins.has(file), STUB_BYTES)) {
      const text = start.toString();
      const last = (await import("../shared/module-graph.js")).requestsIn(text).at(-1);
      if (!last?.specifier.startsWith(".") || last.form === "binding") continue;
      if (!FOR_EFFECT.test(text.slice(0, last.start)) || !/^;?[\s}]*$/.test(text.slice(last.end))) continue;
      const file = fileMeantBy(bin, last.specifier, manifest, packed);
      if (file) commands.add(file);
    }
    return commands;
  },
);
