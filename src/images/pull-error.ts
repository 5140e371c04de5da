import { SourceError } from "./source-error.js";

const NOT_FOUND = /not found|manifest unknown|no matching manifest|no image found|name unknown|does not exist/i;
const REFUSED = /unauthorized|authentication required|no basic auth|access denied|denied:/i;
const RATE_LIMITED = /toomanyrequests|rate limit/i;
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

export function pullHint(reason: string): string {
  if (reason.endsWith(OFFLINE)) return "Run `pkgtest sync` while online.";
  if (RATE_LIMITED.test(reason)) return "Log in with `docker login` or `podman login`, or set sandbox.imageMirror.";
  if (REFUSED.test(reason)) return "Check the image's name, and log in with `docker login` or `podman login`.";
  if (NOT_FOUND.test(reason)) return "Check sandbox.image and the Node version.";
  return "Check the engine's network and proxy settings, or set sandbox.imageMirror to a registry that it can reach.";
}
