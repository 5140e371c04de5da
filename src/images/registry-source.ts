import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PkgtestError } from "../base/errors.js";
import { sanitiseLine } from "../base/sanitise.js";
import { asTask } from "../model/events.js";
import type { ImageTransfer } from "../sandbox/engines/engine.js";
import type { ImageRequest } from "./image.js";
import { imageName } from "./names.js";
import { isNotFound, mayPass, OFFLINE, PullError } from "./pull-error.js";
import { locationsOf, referenceOf } from "./reference.js";
import type { ImagesOptions, Maker, Step } from "./step.js";

const WAITS_MS = [2000, 10_000];

/** The official image or the user's own, under a name of ours so that eviction never takes a tag of theirs. */
export async function registryBase(
  request: ImageRequest,
  transfer: ImageTransfer,
  need: Maker["need"],
  options: ImagesOptions,
): Promise<Step> {
  const store = options.engine.images;
  const reference = referenceOf(request);
  const summary = `${request.node}-registry${request.sandbox.image ? "-custom" : ""}`;
  const inputs = [reference, request.sandbox.imageMirror, options.engine.architecture];
  const name = imageName("base", summary, inputs);
  const pulled: Step = { name, isWorthSaving: true, make: () => obtain(name, request, transfer, options) };
  if (!request.sandbox.image) return pulled;

  // The user's tag may move, when they rebuild it or pull it, and all that is built on it must follow.
  const localId = options.rerun ? undefined : await store.idOf(reference);
  const id = localId ?? (await need({ ...pulled, isStale: options.rerun }));
  const pinned = imageName("base", summary, [id]);
  await checkArchitecture(id, reference, transfer, options);
  return { name: pinned, parent: localId ? undefined : pulled, make: () => transfer.tag(id, pinned) };
}

async function obtain(
  name: string,
  request: ImageRequest,
  transfer: ImageTransfer,
  options: ImagesOptions,
): Promise<void> {
  const { engine, environment, signal } = options;
  const reference = referenceOf(request);
  const adopt = async (image: string): Promise<void> => {
    await checkArchitecture(image, image, transfer, options);
    await transfer.tag(image, name);
  };
  const isLocal = (await engine.images.idOf(reference)) !== undefined;
  if (isLocal && !options.rerun) return adopt(reference);
  if (options.offline) throw new PullError(reference, OFFLINE);
  if (options.source === "npm") {
    if (isLocal) return adopt(reference);
    const hint = "Put it in the engine yourself, remove sandbox.image, or use --image-source registry.";
    throw new PullError(reference, "the npm image source pulls nothing", hint);
  }

  const { credentialsFor } = await import("../sandbox/engines/registry-logins.js");
  let failure: PullError | undefined;
  for (const location of locationsOf(reference, request.sandbox.imageMirror)) {
    let wasThere: boolean;
    try {
      wasThere = (await engine.images.idOf(location)) !== undefined;
      const credentials = await credentialsFor(location, transfer.defaultRegistry, environment);
      await asTask(
        options.emit,
        `Pulling ${location}`,
        (progress) => withRetries(() => transfer.pull(location, { credentials, signal, progress }), progress, signal),
        "fetching",
      );
    } catch (error) {
      signal.throwIfAborted();
      failure ??= new PullError(location, messageOf(error));
      if (isNotFound(messageOf(error))) continue;
      break;
    }
    return adopt(location).finally(() => wasThere || engine.images.remove(location).catch(() => {}));
  }
  // An image that was built here has no registry to be pulled from again.
  if (isLocal) return adopt(reference);
  throw failure;
}

async function withRetries(
  pull: () => Promise<void>,
  progress: (detail: string) => void,
  signal: AbortSignal,
): Promise<void> {
  for (const waitMs of WAITS_MS) {
    try {
      return await pull();
    } catch (error) {
      if (!mayPass(messageOf(error))) throw error;
      progress(`the registry is busy, so it is asked again in ${waitMs / 1000} s`);
      await sleep(waitMs, undefined, { signal });
    }
  }
  return pull();
}

/**
 * Docker Desktop runs an image of another architecture by emulation, without a word. The managers and platform packages
 * that a sandbox is given are for the engine's own, and the package would be blamed when they fail.
 */
async function checkArchitecture(
  image: string,
  reference: string,
  transfer: ImageTransfer,
  { engine }: ImagesOptions,
): Promise<void> {
  const found = await transfer.architectureOf(image);
  const wanted = engine.architecture === "x64" ? "amd64" : engine.architecture;
  if (found === undefined || found === wanted) return;
  throw new PkgtestError(
    `${reference} is an image for ${sanitiseLine(found)}, and the engine runs on ${wanted}.`,
    `Pull or build it with --platform linux/${wanted}, or set sandbox.image to one that exists for ${wanted}.`,
  );
}
