import { createReadStream } from "node:fs";
import { type RootRecipe, rootRecipe } from "./debian/recipe.js";
import type { ImageRequest } from "./image.js";
import { imageName } from "./names.js";
import { cachedRoot } from "./root-cache.js";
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

function rootStep(recipe: RootRecipe, options: ImagesOptions): Step {
  const name = imageName("root", recipe.summary, [recipe]);
  const prefetch = (progress: Progress): Promise<string> => cachedRoot(name, recipe, options, progress);
  return {
    name,
    prefetch,
    async make({ progress }) {
      const file = await prefetch(progress);
      progress("importing the root");
      await options.engine.images.addLayer(name, undefined, createReadStream(file));
    },
  };
}
