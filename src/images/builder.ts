// Makes each step's image once: in this run, and among the runs that share a cache.
import path from "node:path";
import { memoize } from "../base/memoize.js";
import { withBuildLock } from "./build-lock.js";
import { imageFolders } from "./folders.js";
import { tagOf } from "./names.js";
import { recordUse } from "./records.js";
import { dropSaved, isSaved, loadImage } from "./saved.js";
import { chainOf, type ImagesOptions, type Progress, type Step } from "./step.js";

export interface Builder {
  /** The id of a step's image, if it is there and needs no making. */
  find(step: Step): Promise<string | undefined>;
  make(step: Step, progress: Progress): Promise<string>;
}

export function createBuilder(options: ImagesOptions): Builder {
  const { engine, environment, signal } = options;
  const isStale = (step: Step): boolean => chainOf(step).some((link) => link.isStale);

  async function find(step: Step): Promise<string | undefined> {
    // Before the look, so that no eviction takes it between the look and its use.
    await recordUse(
      environment,
      chainOf(step).map(({ name }) => name),
    );
    return isStale(step) ? undefined : engine.images.idOf(step.name);
  }

  async function makeAlone(step: Step, progress: Progress): Promise<string> {
    const before = await engine.images.idOf(step.name);
    if (isStale(step)) await dropSaved(step.name, environment);
    else if (before) return before;

    const hasCopy = isSaved(step.name, environment);
    if (hasCopy) progress("loading from the cache");
    if (!hasCopy || !(await loadImage(step.name, options))) {
      await step.make({ need: (other) => make(other, progress), progress });
    }
    const id = await engine.images.idOf(step.name);
    if (!id) throw new Error(`the engine did not keep ${step.name}`);
    // The image that lost its name would stay for ever. The engine refuses if something still needs it.
    if (before && before !== id && step.name.includes(":sandbox-")) await engine.images.remove(before).catch(() => {});
    return id;
  }

  const make: Builder["make"] = memoize(
    (step: Step, _progress: Progress) => step.name,
    async (step, progress) => {
      const lock = path.join(imageFolders(environment).locks, `${engine.name}-${tagOf(step.name)}`);
      const onWait = (): void => progress("waiting for another run");
      return (await find(step)) ?? withBuildLock(lock, signal, onWait, () => makeAlone(step, progress));
    },
  );
  return { find, make };
}
