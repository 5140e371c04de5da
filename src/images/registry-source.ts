import { messageOf, PkgtestError } from "../base/errors.js";
import { asTask } from "../model/events.js";
import type { ImageTransfer } from "../sandbox/engines/engine.js";
import type { ImageRequest } from "./image.js";
import { imageName } from "./names.js";
import { locationsOf, referenceOf } from "./reference.js";
import type { ImagesOptions, Maker, Step } from "./step.js";

const NOT_FOUND = /not found|manifest unknown|no matching manifest|no image found|name unknown|does not exist/i;
const REFUSED = /unauthorized|authentication required|no basic auth|access denied|denied:/i;

/** The image could not be had from a registry. */
export class PullError extends PkgtestError {
  /** It answered, and wants a login. */
  readonly isRefusal: boolean;
  /** It answered, and has no such image for this architecture. */
  readonly isAbsent: boolean;

  constructor(reference: string, reason: string, hint: string) {
    super(`Could not pull ${reference}: ${reason}`, hint);
    this.isRefusal = REFUSED.test(reason);
    this.isAbsent = !this.isRefusal && NOT_FOUND.test(reason);
  }
}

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
  const isLocal = (await engine.images.idOf(reference)) !== undefined;
  if (isLocal && !options.rerun) return transfer.tag(reference, name);
  if (options.offline) throw new PullError(reference, "pkgtest is offline", "Run `pkgtest sync` while online.");
  if (options.source === "npm") {
    if (isLocal) return transfer.tag(reference, name);
    const hint = "Put it in the engine yourself, remove sandbox.image, or use --image-source registry.";
    throw new PullError(reference, "the npm image source pulls nothing", hint);
  }

  const { credentialsFor } = await import("./credentials.js");
  let failure: PullError | undefined;
  for (const location of locationsOf(reference, request.sandbox.imageMirror)) {
    try {
      const wasThere = (await engine.images.idOf(location)) !== undefined;
      const credentials = await credentialsFor(location, environment);
      await asTask(options.emit, `Pulling ${location}`, (progress) =>
        transfer.pull(location, { credentials, signal, progress }),
      );
      await transfer.tag(location, name);
      if (!wasThere) await engine.images.remove(location).catch(() => {});
      return;
    } catch (error) {
      signal.throwIfAborted();
      failure ??= new PullError(location, messageOf(error), hintFor(messageOf(error)));
      if (!NOT_FOUND.test(messageOf(error))) break;
    }
  }
  // An image that was built here has no registry to be pulled from again.
  if (isLocal) return transfer.tag(reference, name);
  throw failure;
}

function hintFor(reason: string): string {
  if (REFUSED.test(reason)) return "Check the image's name, and log in with `docker login` or `podman login`.";
  if (NOT_FOUND.test(reason)) return "Check sandbox.image and the Node version, or use --image-source npm.";
  return "Check the engine's network, set sandbox.imageMirror to a registry that it can reach, or use --image-source npm.";
}
