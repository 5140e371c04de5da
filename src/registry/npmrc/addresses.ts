import { unescape as unescapeText } from "node:querystring";
import { PkgtestError } from "../../base/errors.js";
import type { Setting } from "./layers.js";

export const HOW_TO_TRUST = "If you trust this project, run again with --trust.";

/** A package cannot be had for want of a variable that an .npmrc uses. A manager may skip it, if it is optional. */
export class UnsetVariableError extends PkgtestError {}

/** The registry has no such package, or hides it from someone who is not logged in. */
export class MayBeHiddenError extends UnsetVariableError {}

/** The project's .npmrc asks for what takes the user's trust. */
export class UntrustedError extends PkgtestError {}

/** A setting that holds the URL of a registry or a proxy. */
export function urlOf(setting: Setting, trusted: boolean): URL {
  const { key, value, source, unset, variables, template } = setting;
  if (unset.length > 0) {
    throw new UnsetVariableError(
      `${key} in ${source} uses the variable ${unset[0]}, which is not set.`,
      `Set ${unset[0]}, or remove that line.`,
    );
  }
  // A variable that opens the URL names the host itself. Anywhere else, the project chooses who receives it.
  const namesTheHost = variables.length === 1 && /^\$\{[^}]+\}(\/|$)/.test(template) && /^\w+:\/\/[^/]/.test(value);
  if (setting.fromProject && !trusted && variables.length > 0 && !namesTheHost) {
    throw new UntrustedError(
      `${key} in ${source} would send your variable ${variables.at(-1)} to a host of the project's choosing.`,
      HOW_TO_TRUST,
    );
  }
  const isProxy = key.toLowerCase().endsWith("proxy");
  const text = isProxy && !value.includes("://") ? `http://${value}` : value;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && (/^https?:$/.test(url.protocol) || (isProxy && /^socks(4a?|5h?)?:$/.test(url.protocol)))) return url;
  throw new PkgtestError(`${key} in ${source} is not an http or https URL.`, "Write it as https://host/path/.");
}

/** `user:password`, where a URL has them. */
export function loginOf({ username, password }: URL): string | undefined {
  return username ? unescapeText(`${username}:${password}`) : undefined;
}

export function basicAuthorization(login: string): string {
  return `Basic ${Buffer.from(login).toString("base64")}`;
}

/** A URL fit for a message: no login, and no query, which may hold a signature. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}
