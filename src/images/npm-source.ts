import { createReadStream, existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../base/atomic.js";
import { PkgtestError } from "../base/errors.js";
import { type RootRecipe, rootRecipe } from "./debian/recipe.js";
import { imageFolders } from "./folders.js";
import type { ImageRequest } from "./image.js";
import { imageName, tagOf } from "./names.js";
import type { ImagesOptions, Progress, Step, StepOptions } from "./step.js";

/** A Debian root with Node from the npm registry on top. */
export function npmBase(request: ImageRequest, options: StepOptions): Step {
  const { engine, registry } = options;
  const recipe = rootRecipe(request, engine.architecture);
  const root = rootStep(recipe, options);
  const name = imageName("base", `${request.node}-npm-${recipe.summary}`, [
    root.name,
    request.node,
    ...options.provenance,
  ]);
  const load = () => import("./npm-packages.js");
  const prefetch = async () => (await load()).fetchNode(registry, request.node, engine.architecture);
  return {
    name,
    parent: root,
    prefetch,
    async make({ need, progress }) {
      progress("downloading Node");
      const work = [prefetch(), need(root)] as const;
      // Neither is left running when the other fails.
      await Promise.allSettled(work);
      const [tarballs] = await Promise.all(work);
      progress("adding Node");
      await engine.images.addLayer(name, root.name, (await load()).nodeLayer(tarballs));
    },
  };
}

function rootStep(recipe: RootRecipe, { engine, environment, offline, signal }: ImagesOptions): Step {
  const name = imageName("root", recipe.summary, [recipe]);
  const folder = path.join(imageFolders(environment).roots, tagOf(name));
  const prefetch = (progress: Progress): Promise<string> => {
    if (offline && !existsSync(folder)) {
      throw new PkgtestError("The image's root is not in the cache.", "Run `pkgtest sync` while online.");
    }
    return ensureFolder(folder, async (draft) => {
      const { writeRoot } = await import("./debian/root.js");
      await writeRoot(path.join(draft, "root.tar"), recipe, { environment, signal, progress });
    });
  };
  return {
    name,
    prefetch,
    async make({ progress }) {
      await prefetch(progress);
      progress("importing the root");
      try {
        await engine.images.addLayer(name, undefined, createReadStream(path.join(folder, "root.tar")));
      } catch (error) {
        // It may be damaged, and then no later run should find it. Offline it could not be replaced.
        if (!offline) await fs.rm(folder, { recursive: true, force: true });
        throw error;
      }
    },
  };
}
