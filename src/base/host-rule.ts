// The one normaliser for host names. Rules and requests both pass through it, so no spelling can tell them apart.
import { isIP, isIPv6 } from "node:net";
import { domainToASCII } from "node:url";

/** `example.com`, `*.example.com`, `*`, `192.0.2.1` or `[2001:db8::1]`, each with an optional `:port`. */
export interface HostRule {
  /** `suffix` covers `host` and every name under it. `any` covers every name, and no address. */
  kind: "exact" | "suffix" | "any";
  /** Normalised. Empty for `any`. */
  host: string;
  port?: number;
}

/** The name of the machine that pkgtest runs on, as a sandbox sees it. */
export const HOST_MACHINE = "host.silo.internal";

/** Undefined when the text is not a rule. */
export function parseHostRule(text: string): HostRule | undefined {
  const parts = splitPort(text.trim());
  if (!parts) return undefined;
  const port = parts.port === undefined ? {} : { port: parts.port };
  if (parts.host === "*") return { kind: "any", host: "", ...port };
  const isSuffix = parts.host.startsWith("*.");
  const host = normaliseHost(isSuffix ? parts.host.slice(2) : parts.host);
  if (host === undefined || (isSuffix && isAddress(host))) return undefined;
  return { kind: isSuffix ? "suffix" : "exact", host, ...port };
}

/** Lower-case ASCII with no trailing dot, or an address in its canonical form. Undefined for anything else. */
export function normaliseHost(text: string): string | undefined {
  if (text.length > 1024) return undefined;
  const unbracketed = text.replace(/^\[(.*)\]$/, "$1");
  if (isIPv6(unbracketed)) return canonicalIPv6(unbracketed);
  // The URL parser would decode `%41` and stop at `/`, so ASCII that no name holds is refused before it looks.
  if (/[^\w.\-\u00a1-\u{10ffff}]/u.test(text)) return undefined;
  const host = domainToASCII(text).replace(/\.$/, "");
  return host.length <= 253 && host.split(".").every((label) => /^[a-z0-9_-]{1,63}$/.test(label)) ? host : undefined;
}

/** Whether a rule covers a normalised host, whatever the port. Only whole labels match. */
export function coversHost(rule: HostRule, host: string): boolean {
  if (rule.kind === "exact") return rule.host === host;
  if (isAddress(host)) return false;
  return rule.kind === "any" || host === rule.host || host.endsWith(`.${rule.host}`);
}

export function isAddress(host: string): boolean {
  return isIP(host) !== 0;
}

/** A normalised host as a rule or a URL spells it. */
export function formatAuthority(host: string, port?: number): string {
  return (isIPv6(host) ? `[${host}]` : host) + (port === undefined ? "" : `:${port}`);
}

/** A URL's host as a socket takes it, with no brackets around an address. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

function splitPort(text: string): { host: string; port?: number } | undefined {
  const [, host, digits] = (!isIPv6(text) && /^(\[.*\]|[^:]*):(\d{1,5})$/.exec(text)) || [];
  if (host === undefined) return { host: text };
  const port = Number(digits);
  return port >= 1 && port <= 65535 ? { host, port } : undefined;
}

function canonicalIPv6(address: string): string | undefined {
  // A zone (`%eth0`) names one of the host's interfaces, and is no part of a URL.
  if (!URL.canParse(`http://[${address}]`)) return undefined;
  const host = new URL(`http://[${address}]`).hostname.slice(1, -1);
  const [, high, low] = /^::ffff:([\da-f]{1,4}):([\da-f]{1,4})$/.exec(host) ?? [];
  if (high === undefined || low === undefined) return host;
  return [high, low].flatMap((half) => [Number.parseInt(half, 16) >> 8, Number.parseInt(half, 16) & 255]).join(".");
}
