import { type IncomingHttpHeaders, STATUS_CODES } from "node:http";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { shown } from "../npmrc/addresses.js";
import type { Access } from "../npmrc/npm-config.js";

export class BadStatus extends Error {
  readonly status: number;
  readonly retryAfterMs: number;

  constructor(status: number, { "retry-after": after = "" }: IncomingHttpHeaders) {
    super(`it answered ${status} ${STATUS_CODES[status] ?? ""}`.trim());
    this.status = status;
    this.retryAfterMs = (/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()) || 0;
  }
}

export function isWorthRetrying(error: unknown): boolean {
  if (error instanceof BadStatus) return error.status >= 500 || [408, 420, 429].includes(error.status);
  return !isCertificateError(error);
}

export function refusal(url: URL, status: number, { authorization, cert, unset }: Access): PkgtestError {
  const message = `The registry refused ${shown(url)} with ${status} ${STATUS_CODES[status]}.`;
  if (unset) return new PkgtestError(message, `Set the variable ${unset}, which your .npmrc logs in with.`);
  const hint =
    authorization || cert
      ? `Check that the credentials for ${url.host} in your .npmrc are current, and may read that package.`
      : `No credentials are set for it. Log in with npm, or add //${url.host}/:_authToken=… to your .npmrc.`;
  return new PkgtestError(message, hint);
}

export function explainFailure(url: URL, error: unknown, tries: number): PkgtestError {
  const message = `Could not get ${shown(url)} from the registry${tries > 1 ? ` in ${tries} tries` : ""}: ${causeOf(error)}.`;
  const hint = isCertificateError(error)
    ? "If it has a certificate authority of its own, set cafile in your .npmrc. pkgtest does not follow strict-ssl=false."
    : "Check the network, and the registry and proxy in your npm config, then run again. --offline uses only the cache.";
  return new PkgtestError(message, hint, { cause: error });
}

function isCertificateError(error: unknown): boolean {
  return /CERT|UNABLE_TO_VERIFY/.test(codeOf(error) ?? "");
}

function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  if (messageOf(error) === "aborted" || codeOf(error) === "Z_BUF_ERROR") return "its answer was cut short";
  const inner = error instanceof Error && error.cause ? `: ${causeOf(error.cause)}` : "";
  return messageOf(error).trim() + inner;
}
