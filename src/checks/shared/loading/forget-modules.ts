// Makes Node evaluate every module anew, which is some fifty times as quick as starting a process or a worker.
import fs from "node:fs";
import path from "node:path";

type Loader = { loadCache?: Map<string, unknown>; moduleMap?: Map<string, unknown> };

/** Node has no public way to forget an ES module. Under `--expose-internals` its loader is in one of these. */
const LOADERS: Record<string, (module: { getOrInitializeCascadedLoader(): Loader; esmLoader: Loader }) => Loader> = {
  "internal/modules/esm/loader": (module) => module.getOrInitializeCascadedLoader(),
  "internal/process/esm_loader": (module) => module.esmLoader,
};

/** Gives nothing unless it is seen to work on this Node. Each load then gets a process of its own. */
export async function moduleForgetter(onlyPackage: string | undefined): Promise<(() => void) | undefined> {
  const cache = esModuleCache();
  if (!cache) return undefined;
  const kept = new Set([...Object.keys(require.cache), ...cache.keys()]);
  const forget = (within: string): void => {
    const isLoaded = (file: string): boolean => !kept.has(file) && file.includes(within);
    for (const url of [...cache.keys()])
      if (isLoaded(url) && url.startsWith("file:")) Map.prototype.delete.call(cache, url);
    // An addon cannot be unloaded, and most refuse to be loaded twice.
    for (const file of Object.keys(require.cache))
      if (isLoaded(file) && !file.endsWith(".node")) delete require.cache[file];
    module.children = [];
  };

  const sample = path.join(__dirname, "sample.mjs");
  fs.writeFileSync(path.join(__dirname, "sample.cjs"), "module.exports = {};");
  fs.writeFileSync(sample, 'export { default } from "./sample.cjs";');
  const before = await import(sample).catch(() => undefined);
  forget("");
  const after = await import(sample).catch(() => undefined);
  const works = before && after && before.default !== after.default;
  return works ? () => forget(onlyPackage ? `/node_modules/${onlyPackage}/` : "") : undefined;
}

function esModuleCache(): Map<string, unknown> | undefined {
  // Not `require`, which PnP's hooks would ask the project's dependencies for.
  const builtIn = process.getBuiltinModule as ((name: string) => undefined) | undefined;
  for (const [name, loaderIn] of Object.entries(LOADERS)) {
    try {
      const { loadCache, moduleMap } = loaderIn(builtIn?.(name) ?? require(name));
      if (loadCache ?? moduleMap) return loadCache ?? moduleMap;
    } catch {
      // Another Node has it in the other place.
    }
  }
  return undefined;
}
