import semver from "semver";
import { messageOf, PkgtestError } from "../base/errors.js";
import { sanitiseLine } from "../base/sanitise.js";
import type { ImageSource } from "../model/names.js";
import { nodePackageFor } from "../model/node-package.js";
import type { Image, ImageRequest } from "./image.js";
import { recentOutage, rememberOutage } from "./outage.js";
import { isOfficialDebian, referenceOf } from "./reference.js";
import { PullError } from "./registry-source.js";
import type { ImagesOptions } from "./step.js";

const FROM_NPM = "made from Debian packages and the community's node-linux package on npm";

export type FromSource = (request: ImageRequest, source: ImageSource) => Promise<Image>;

/** Takes each image from the source that the user chose, or for `auto` from the first that works. */
export function withChosenSource(from: FromSource, options: ImagesOptions): (request: ImageRequest) => Promise<Image> {
  const { engine, environment, source } = options;
  const told = new Set<string>();
  function notice(topic: string, message: string): void {
    if (!told.has(topic)) options.emit({ type: "notice", message });
    told.add(topic);
  }

  async function fallBack(request: ImageRequest, reason: string): Promise<Image> {
    notice("fallback", `${reason}. Using an image ${FROM_NPM} instead.`);
    try {
      return await from(request, "npm");
    } catch (error) {
      if (!(error instanceof PkgtestError)) throw error;
      throw new PkgtestError(`${reason}.\nNor could the npm image source stand in. ${messageOf(error)}`, error.hint);
    }
  }

  /** An official image follows its release of Node by hours or days. */
  async function pull(request: ImageRequest): Promise<Image> {
    try {
      return await from(request, "registry");
    } catch (error) {
      const node = error instanceof PullError && error.isAbsent && (await releaseBefore(request.node, options));
      if (!node || referenceOf({ ...request, node }) === referenceOf(request)) throw error;
      const image = await from({ ...request, node }, "registry").catch(() => Promise.reject(error));
      notice(`late ${node}`, `There is no ${referenceOf(request)} yet. Using Node ${node} instead.`);
      return image;
    }
  }

  return async (request) => {
    const reference = referenceOf(request);
    // A glibc image must never pass for Alpine, nor a plain one for the user's own.
    const canStandIn = isOfficialDebian(reference);
    if (!engine.images.transfer && (source === "registry" || !canStandIn)) {
      const what = source === "registry" ? "--image-source registry" : `sandbox.image (${reference})`;
      throw new PkgtestError(`${engine.name} cannot use ${what}.`, "Leave that out, or use Docker or Podman.");
    }
    if (source === "registry" || !canStandIn) return pull(request);
    if (source === "npm" || !engine.images.transfer) {
      if (request.sandbox.image) notice("stand-in", `In place of ${reference}, using an image ${FROM_NPM}.`);
      return from(request, "npm");
    }

    const key = `${request.sandbox.imageMirror} ${reference}`;
    const outage = options.rerun ? undefined : await recentOutage(environment, key);
    if (outage) return fallBack(request, outage);
    try {
      return await pull(request);
    } catch (error) {
      // A mirror that wants a login is there, and the user chose it.
      if (!(error instanceof PullError) || (error.isRefusal && request.sandbox.imageMirror)) throw error;
      const reason = sanitiseLine(error.message);
      const image = await fallBack(request, reason);
      // Only now: where the npm source cannot stand in, the next run must try the registry again.
      if (!options.offline) await rememberOutage(environment, key, reason);
      return image;
    }
  };
}

/** For the newest release of a major only. Any other was asked for by its number, and nothing may take its place. */
async function releaseBefore(node: string, { registry }: ImagesOptions): Promise<string | undefined> {
  const published = Object.keys((await registry.versions(nodePackageFor()))?.versions ?? {});
  const [newest, before] = semver.rsort(published.filter((each) => semver.satisfies(each, `${semver.major(node)}`)));
  return newest === node ? before : undefined;
}
