import { SourceError } from "./source-error.js";

const NOT_FOUND = /not found|manifest unknown|no matching manifest|no image found|name unknown|does not exist/i;
const REFUSED = /unauthorized|authentication required|no basic auth|access denied|denied:/i;
const RATE_LIMITED = /too ?many ?requests|rate limit|(?<![\w.:/-])429\b/i;
const PASSING = /(?<![\w.:/-])50[0234]\b|connection reset|unexpected EOF|TLS handshake timeout/i;
export const OFFLINE = "pkgtest is offline";

/** The image could not be had from a registry. */
export class PullError extends SourceError {
  /** It answered, and wants a login. */
  readonly isRefusal: boolean;

  constructor(reference: string, reason: string, hint: string = pullHint(reason)) {
    super(`Could not pull ${reference}: ${reason}`, hint, !REFUSED.test(reason) && NOT_FOUND.test(reason));
    this.isRefusal = REFUSED.test(reason);
  }
}

export function isNotFound(reason: string): boolean {
  return NOT_FOUND.test(reason);
}

/** The registry is there, and may well answer a moment later. */
export function mayPass(reason: string): boolean {
  return RATE_LIMITED.test(reason) || PASSING.test(reason);
}

export function pullHint(reason: string): string {
  if (reason.endsWith(OFFLINE)) return "Run `pkgtest sync` while online.";
  if (RATE_LIMITED.test(reason))
    return "The registry limits how often images are pulled. Log in with `docker login` or `podman login`, or set sandbox.imageMirror.";
  if (REFUSED.test(reason)) return "Check the image's name, and log in with `docker login` or `podman login`.";
  if (NOT_FOUND.test(reason)) return "Check sandbox.image and the Node version.";
  return "Check the engine's network and proxy settings, or set sandbox.imageMirror to a registry that it can reach.";
}
