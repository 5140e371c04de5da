import { type IncomingHttpHeaders, STATUS_CODES } from "node:http";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { MayBeHiddenError, shown, UnsetVariableError } from "../npmrc/addresses.js";
import type { Access } from "../npmrc/npm-config.js";
import type { Transport } from "../npmrc/transport.js";

/** A registry that asks for a longer wait is given up at once, since the install would time out first. */
const LONGEST_RETRY_AFTER_MS = 300_000;
const SHORT_WAIT_MS = 500;

export class BadStatus extends Error {
  readonly status: number;
  readonly retryAfterMs: number;

  constructor(status: number, { "retry-after": after = "" }: IncomingHttpHeaders, reason: string) {
    super(`it answered ${status} ${STATUS_CODES[status] ?? ""}`.trim() + (reason && `, and says "${reason}"`));
    this.status = status;
    this.retryAfterMs = (/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()) || 0;
  }
}

/** Undefined when the request is not to be tried again. */
export function waitBeforeRetry(error: unknown, tries: number, { retries, backOffMs }: Transport): number | undefined {
  if (tries > retries || isCertificateError(error)) return undefined;
  if (!(error instanceof BadStatus))
    return isNetworkFault(error) ? backOffMs(tries) : Math.min(backOffMs(tries), SHORT_WAIT_MS * tries);
  const mayPass = error.status >= 500 || [408, 420, 429].includes(error.status);
  if (!mayPass || error.retryAfterMs > LONGEST_RETRY_AFTER_MS) return undefined;
  return Math.max(backOffMs(tries), error.retryAfterMs);
}

export function refusal(
  url: URL,
  status: number,
  { authorization, cert, unset }: Access,
  reason: string,
): PkgtestError {
  const message = `The registry refused ${shown(url)} with ${status} ${STATUS_CODES[status]}.${reason && ` It says: ${reason}`}`;
  // Under trusted publishing no token is set, and none is needed for a package that is public or does not exist.
  if (unset && status === 404) {
    return new MayBeHiddenError(
      `The registry has no ${shown(url)}, or shows it only to someone who is logged in.`,
      `Check the package's name. If it is private, set the variable ${unset}, which your .npmrc logs in with.`,
    );
  }
  if (unset) return new UnsetVariableError(message, `Set the variable ${unset}, which your .npmrc logs in with.`);
  const login =
    authorization || cert
      ? `Check that the credentials for ${url.host} in your .npmrc are current, and may read that package.`
      : `No credentials are set for it. Log in with npm, or add //${url.host}/:_authToken=… to your .npmrc.`;
  const policy = "If a policy blocks the package, choose another version, or ask whoever runs the registry.";
  return new PkgtestError(message, status === 403 && reason ? `${policy} ${login}` : login);
}

export function explainFailure(url: URL, error: unknown, tries: number): PkgtestError {
  const message = `Could not get ${shown(url)} from the registry${tries > 1 ? ` in ${tries} tries` : ""}: ${causeOf(error)}.`;
  return new PkgtestError(message, hintFor(error), { cause: error });
}

function hintFor(error: unknown): string {
  if (isCertificateError(error))
    return "If it has a certificate authority of its own, set cafile in your .npmrc. pkgtest does not follow strict-ssl=false.";
  if (error instanceof BadStatus && error.retryAfterMs > 0)
    return `It asks for a wait of ${Math.ceil(error.retryAfterMs / 1000)} s. Run again after that, or use --offline.`;
  return "Check the network, and the registry and proxy in your npm config, then run again. --offline uses only the cache.";
}

/** A long wait may cure these. It does not cure a wrong answer, or a name that DNS does not know. */
function isNetworkFault(error: unknown): boolean {
  if (error instanceof Error && error.cause) return isNetworkFault(error.cause);
  return /^E(CONN|AI_AGAIN|TIMEDOUT|PIPE|ADDR|HOST|NET)/.test(codeOf(error) ?? "");
}

function isCertificateError(error: unknown): boolean {
  return /CERT|UNABLE_TO_VERIFY/.test(codeOf(error) ?? "");
}

export function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  if (messageOf(error) === "aborted" || codeOf(error) === "Z_BUF_ERROR") return "its answer was cut short";
  const inner = error instanceof Error && error.cause ? `: ${causeOf(error.cause)}` : "";
  return messageOf(error).trim() + inner;
}
