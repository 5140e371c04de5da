import fs from "node:fs";
import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { coversHost, normaliseHost, parseHostRule } from "../../base/host-rule.js";
import { INPUT_LIMITS } from "../../base/input-limits.js";
import { readText } from "../../config/formats/read-text.js";
import { UntrustedError, urlOf } from "./addresses.js";
import { isOff, type Setting, settingOf, settingPath } from "./layers.js";
import { defaultOf } from "./npm-library.js";

/** How the host reaches other machines. */
export interface Transport {
  proxyFor(url: URL): URL | undefined;
  /** npm's `cafile` or `ca`, which replace Node's own authorities. */
  authorities(): string | undefined;
  /** The setting of the project's that lets whoever wrote it read or change a request to this URL. */
  interceptor(url: URL): Setting | undefined;
  proxies: URL[];
  /** How many requests may be under way at once. */
  atOnce: number;
  retries: number;
  /** The wait after that many failed tries. */
  backOffMs(tries: number): number;
  /** How long a registry may send nothing. Zero sets no limit. */
  stallMs: number;
}

/** A project's .npmrc must not be able to keep a run asking for ever. */
const MOST_RETRIES = 100;
/** Node fires a timer of over 24 days at once. */
const LONGEST_WAIT_MS = 7 * 24 * 3_600_000;

export function readTransport(
  settings: Setting[],
  environment: Environment,
  trusted: boolean,
  notice: (message: string) => void,
): Transport {
  const variable = (name: string): Setting | undefined => {
    const key = environment.variables[name] ? name : name.toUpperCase();
    const value = environment.variables[key]?.trim();
    const origin = { source: "the environment", fromProject: false };
    return value ? { key, value, template: value, variables: [], unset: [], ...origin } : undefined;
  };
  const number = (key: string): number => {
    const value = Number(settingOf(settings, key)?.value);
    return Math.min(value >= 0 ? value : Number(defaultOf(key)), LONGEST_WAIT_MS);
  };
  /** As in npm, a proxy that is no URL is passed over for the next. */
  const proxyIn = (candidates: (Setting | undefined)[]): { setting: Setting; url: URL } | undefined => {
    for (const setting of candidates) {
      if (!setting || (isOff(setting) && setting.unset.length === 0)) return undefined;
      try {
        return { setting, url: urlOf(setting, trusted) };
      } catch (error) {
        if (error instanceof UntrustedError) throw error;
        notice(`${messageOf(error)} That proxy is not used.`);
      }
    }
    return undefined;
  };
  const all = (key: string): Setting[] => settings.filter((setting) => setting.key === key);

  // As in npm, a secure proxy serves plain requests too, and a plain one from the environment serves only those.
  const secure = proxyIn(all("https-proxy")) ?? proxyIn(all("proxy")) ?? proxyIn([variable("https_proxy")]);
  const plain = secure ?? proxyIn([variable("http_proxy")]);
  const [secureUrl, plainUrl] = [secure?.url, plain?.url];
  const exempt = (settingOf(settings, "noproxy") ?? variable("no_proxy"))?.value.split(/[\s,]+/) ?? [];
  const cafile = settingOf(settings, "cafile");
  const authority = cafile && hasPem(cafile, environment, notice) ? cafile : settingOf(settings, "ca");

  const proxyFor = (url: URL): URL | undefined =>
    exempt.some((entry) => exempts(entry, url)) ? undefined : url.protocol === "https:" ? secureUrl : plainUrl;
  return {
    proxyFor,
    authorities: () =>
      authority?.key === "cafile" ? readPem(authority, environment) : authority?.value.replaceAll("\\n", "\n"),
    interceptor(url) {
      const setting = url.protocol === "https:" ? authority : proxyFor(url) && plain?.setting;
      return setting?.fromProject ? setting : undefined;
    },
    proxies: [secureUrl, plainUrl].filter((url) => url !== undefined),
    atOnce: Math.max(Math.floor(number("maxsockets")), 1),
    retries: Math.min(number("fetch-retries"), MOST_RETRIES),
    backOffMs: (tries) =>
      Math.min(
        number("fetch-retry-mintimeout") * number("fetch-retry-factor") ** (tries - 1),
        number("fetch-retry-maxtimeout"),
      ),
    stallMs: number("fetch-timeout"),
  };
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

/** As in npm, a setting whose file is missing or empty is passed over. */
export function hasPem(setting: Setting, environment: Environment, notice: (message: string) => void): boolean {
  const file = settingPath(setting, environment);
  const size = fs.existsSync(file) ? fs.statSync(file).size : undefined;
  const fault = size === undefined ? "does not exist" : "is empty";
  if (!size) notice(`${setting.key} in ${setting.source} names ${file}, which ${fault}. That setting is not used.`);
  return Boolean(size);
}

export function readPem(setting: Setting, environment: Environment): string {
  const file = settingPath(setting, environment);
  const text = readText(file, INPUT_LIMITS.certificateBytes, "repair");
  if (text?.includes("-----BEGIN ")) return text;
  throw new PkgtestError(
    `${setting.key} in ${setting.source} names ${file}, which is not a PEM file.`,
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
