import path from "node:path";
import { memoize } from "../base/memoize.js";
import { asTask } from "../model/events.js";
import { withBuildLock } from "./build-lock.js";
import { factsOf, recordUse } from "./facts.js";
import { imageFolders } from "./folders.js";
import type { Images } from "./image.js";
import { tagOf } from "./names.js";
import { npmBase } from "./npm-source.js";
import { readOwnFiles, sandboxStep } from "./sandbox-step.js";
import type { ImagesOptions, Progress, Step } from "./step.js";

export type { ImagesOptions } from "./step.js";

export function openImages(options: ImagesOptions): Images {
  const store = options.engine.images;
  const files = readOwnFiles();
  const make: (step: Step, progress: Progress) => Promise<void> = memoize(
    (step: Step, _progress: Progress) => step.name,
    async (step, progress) => {
      if (await store.idOf(step.name)) return;
      const lock = path.join(imageFolders(options.environment).locks, `${options.engine.name}-${tagOf(step.name)}`);
      const onWait = (): void => progress("waiting for another run");
      await withBuildLock(lock, options.signal, onWait, async () => {
        if (!(await store.idOf(step.name))) await step.make({ need: (other) => make(other, progress), progress });
      });
    },
  );
  return {
    ensure: memoize(
      (request) => JSON.stringify([request.node, request.toolchain, request.sandbox.python]),
      async (request) => {
        const step = sandboxStep(npmBase(request, options), request.node, files, options);
        let id = await store.idOf(step.name);
        if (!id) {
          await asTask(options.emit, `Building the image for Node ${request.node}`, (progress) => make(step, progress));
          id = await store.idOf(step.name);
        }
        const { node, libc, nodePrefix } = await factsOf(step, id ?? "", options);
        await recordUse(step, options);
        return { name: step.name, source: "npm", node, libc, nodePrefix };
      },
    ),
  };
}
