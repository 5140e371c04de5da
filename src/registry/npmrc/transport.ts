import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { coversHost, normaliseHost, parseHostRule } from "../../base/host-rule.js";
import { readText } from "../../config/formats/read-text.js";
import { urlOf } from "./addresses.js";
import { type Setting, settingOf, settingPath } from "./layers.js";

/** How the host reaches other machines. */
export interface Transport {
  proxyFor(url: URL): URL | undefined;
  /** npm's `cafile` or `ca`, which replace Node's own authorities. */
  authorities(): string | undefined;
  /** The setting of the project's that lets whoever wrote it read or change a request to this URL. */
  interceptor(url: URL): Setting | undefined;
  proxies: URL[];
  retries: number;
  /** The wait before the first retry. */
  retryMs: number;
  /** How long a registry may send nothing. */
  stallMs: number;
}

export function readTransport(settings: Setting[], environment: Environment, trusted: boolean): Transport {
  const variable = (name: string): Setting | undefined => {
    const key = environment.variables[name] ? name : name.toUpperCase();
    const value = environment.variables[key]?.trim();
    const origin = { source: "the environment", fromProject: false };
    return value ? { key, value, template: value, variables: [], unset: [], ...origin } : undefined;
  };
  const number = (key: string, fallback: number): number => {
    const value = Number(settingOf(settings, key)?.value);
    return Number.isInteger(value) && value >= 0 ? value : fallback;
  };

  // As in npm, a secure proxy serves plain requests too, and a plain one from the environment serves only those.
  const secure = settingOf(settings, "https-proxy") ?? settingOf(settings, "proxy") ?? variable("https_proxy");
  const plain = secure ?? variable("http_proxy");
  const [secureUrl, plainUrl] = [secure, plain].map((setting) => setting && urlOf(setting, trusted));
  const exempt = (settingOf(settings, "noproxy") ?? variable("no_proxy"))?.value.split(/[\s,]+/) ?? [];
  const authority = settingOf(settings, "cafile") ?? settingOf(settings, "ca");

  const proxyFor = (url: URL): URL | undefined =>
    exempt.some((entry) => exempts(entry, url)) ? undefined : url.protocol === "https:" ? secureUrl : plainUrl;
  return {
    proxyFor,
    authorities: () =>
      authority?.key === "cafile" ? readPem(authority, environment) : authority?.value.replaceAll("\\n", "\n"),
    interceptor(url) {
      const setting = url.protocol === "https:" ? authority : proxyFor(url) && plain;
      return setting?.fromProject ? setting : undefined;
    },
    proxies: [secureUrl, plainUrl].filter((url) => url !== undefined),
    retries: Math.min(number("fetch-retries", 2), 10),
    retryMs: Math.min(number("fetch-retry-mintimeout", 500), 5000),
    stallMs: Math.min(number("fetch-timeout", 0) || 20_000, 600_000),
  };
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

export function readPem(setting: Setting, environment: Environment): string {
  const file = settingPath(setting, environment);
  const text = readText(file);
  if (text?.includes("-----BEGIN ")) return text;
  throw new PkgtestError(
    `${setting.key} in ${setting.source} names ${file}, which ${text === undefined ? "does not exist" : "is not a PEM file"}.`,
    "Correct the path, or remove that line.",
  );
}

function exempts(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const rule = parseHostRule(entry.replace(/^\*?\./, ""));
  const host = normaliseHost(url.hostname);
  if (!rule || !host || (rule.port !== undefined && rule.port !== portOf(url))) return false;
  return rule.host === host || coversHost({ ...rule, kind: "suffix" }, host);
}
