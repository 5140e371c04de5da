import { createReadStream, existsSync } from "node:fs";
import path from "node:path";
import { ensureFolder } from "../base/atomic.js";
import { PkgtestError } from "../base/errors.js";
import { type RootRecipe, rootRecipe } from "./debian/recipe.js";
import { imageFolders } from "./folders.js";
import type { ImageRequest } from "./image.js";
import { imageName, tagOf } from "./names.js";
import type { ImagesOptions, Step } from "./step.js";

/** A Debian root with Node from the npm registry on top. */
export function npmBase(request: ImageRequest, options: ImagesOptions): Step {
  const { engine, registry } = options;
  const recipe = rootRecipe(request, engine.architecture);
  const root = rootStep(recipe, options);
  const name = imageName("base", `${request.node}-npm-${recipe.summary}`, [root.name, request.node]);
  return {
    name,
    parents: [root],
    async make({ need, progress }) {
      const { fetchNode, nodeLayer } = await import("./npm-packages.js");
      progress("downloading Node");
      const fetching = fetchNode(registry, request.node, engine.architecture);
      // Neither is left running when the other fails.
      await Promise.allSettled([fetching, need(root)]);
      const tarballs = await fetching;
      await need(root);
      progress("adding Node");
      await engine.images.addLayer(name, root.name, nodeLayer(tarballs));
    },
  };
}

function rootStep(recipe: RootRecipe, { engine, environment, offline, signal }: ImagesOptions): Step {
  const name = imageName("root", recipe.summary, [recipe]);
  const folder = path.join(imageFolders(environment).roots, tagOf(name));
  return {
    name,
    parents: [],
    async make({ progress }) {
      if (offline && !existsSync(folder)) {
        throw new PkgtestError("The image's root is not in the cache.", "Run `pkgtest sync` while online.");
      }
      await ensureFolder(folder, async (draft) => {
        const { writeRoot } = await import("./debian/root.js");
        await writeRoot(path.join(draft, "root.tar"), recipe, { environment, signal, progress });
      });
      progress("importing the root");
      await engine.images.addLayer(name, undefined, createReadStream(path.join(folder, "root.tar")));
    },
  };
}
