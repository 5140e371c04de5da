import { messageOf, PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { sanitise } from "../base/sanitise.js";
import { asTask } from "../model/events.js";
import type { ImageSource } from "../model/names.js";
import { createBuilder } from "./builder.js";
import { withChosenSource } from "./choose-source.js";
import { factsOf } from "./facts.js";
import type { Image, ImageRequest, Images } from "./image.js";
import { npmBase } from "./npm-source.js";
import { referenceOf, withFullImage } from "./reference.js";
import { registryBase } from "./registry-source.js";
import { sandboxStep } from "./sandbox-step.js";
import { isSaved, saveImage } from "./saved.js";
import { withSetup } from "./setup-steps.js";
import { chainOf, type ImagesOptions, type Step } from "./step.js";

export type { ImagesOptions } from "./step.js";

export function openImages(options: ImagesOptions): Images {
  const { engine, environment, emit } = options;
  const { transfer, refusesLayers } = engine.images;
  const builder = createBuilder(options);

  async function stepFor(wanted: ImageRequest, source: ImageSource, provenance: string[]): Promise<Step> {
    const request = source === "registry" && transfer?.pullsToolchain ? withFullImage(wanted) : wanted;
    const own = { ...options, provenance };
    const quietly = (step: Step): Promise<string> => builder.make(step, () => {});
    const base =
      source === "registry" && transfer
        ? await registryBase(request, transfer, quietly, options)
        : npmBase(request, own);
    const top = withSetup(base, source, request, own);
    if (refusesLayers && (source === "npm" || top !== base)) throw refusesLayers;
    return sandboxStep(top, request.node, own);
  }

  async function fromSource(request: ImageRequest, source: ImageSource): Promise<Image> {
    let step = await stepFor(request, source, []);
    let id = await builder.find(step);
    // A project with a registry of its own may use everyone's image, but must not make it.
    const projectSource = options.registry.projectSource("corepack");
    if (!id && projectSource) {
      step = await stepFor(request, source, [projectSource]);
      id = await builder.find(step);
    }
    const label = `the image for Node ${request.node}${request.toolchain ? " with a compiler" : ""}${request.browser ? " with Chromium" : ""}`;
    id ??= await asTask(emit, `Building ${label}`, (progress) => builder.make(step, progress), "fetching");

    if (options.fillCache) await Promise.all(chainOf(step).map((link) => link.prefetch?.(() => {})));
    const costly = chainOf(step).find((link) => link.isWorthSaving);
    if (costly && transfer?.copies && (options.fillCache || environment.isCI) && !isSaved(costly.name, environment)) {
      const saving = asTask(emit, `Saving ${label}`, () => saveImage(costly.name, options));
      // A run can do without the copy.
      await (options.fillCache ? saving : saving.catch(() => {}));
    }

    const { node, libc, nodePrefix } = await factsOf(step.name, id, options);
    checkNode(node, request);
    return { name: step.name, source, node, libc, nodePrefix };
  }

  const ensure = withChosenSource(fromSource, options);
  return {
    ensure: memoize(
      (request) => JSON.stringify(request),
      (request) =>
        ensure(request).catch((error: unknown) => {
          if (error instanceof PkgtestError || options.signal.aborted) throw error;
          throw new PkgtestError(
            `Could not build the image for Node ${request.node}: ${sanitise(messageOf(error))}`,
            request.sandbox.image
              ? "sandbox.image needs Node on its PATH, a shell and tar. `pkgtest doctor` checks the engine and the disk."
              : "`pkgtest doctor` checks the engine and the disk.",
            { cause: error },
          );
        }),
    ),
  };
}

/** Testing on another major than the report names would be a false pass. */
function checkNode(found: string, request: ImageRequest): void {
  if (Number.parseInt(found, 10) === Number.parseInt(request.node, 10) && /^[\w.+-]+$/.test(found)) return;
  throw new PkgtestError(
    `${referenceOf(request)} has Node ${sanitise(found)}, and the project asks for ${request.node}.`,
    "Put {node} in sandbox.image where the version goes, or set `node` to the image's version.",
  );
}
