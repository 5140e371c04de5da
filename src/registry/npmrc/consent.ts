// A cloned repository's .npmrc can name any host and any variable. This decides which of the user's secrets may follow.
import { PkgtestError } from "../../base/errors.js";
import { HOW_TO_TRUST } from "./addresses.js";
import type { Credential } from "./credentials.js";
import type { Setting } from "./layers.js";
import type { Transport } from "./transport.js";

export interface ConsentFacts {
  /** `--trust`, or CI. */
  trusted: boolean;
  /** The user's own settings, without the project's. */
  own: Setting[];
  /** The registries that those name, and npm's default one. */
  ownRegistries: URL[];
  transport: Transport;
}

const MEANT_FOR_A_REGISTRY = /NPM|NODE_AUTH|YARN|REGISTRY|VERDACCIO|ARTIFACTORY|CODEARTIFACT|NEXUS|JFROG/i;
const PUBLIC_REGISTRY_TOKEN = /npm_[A-Za-z0-9]{36}/;

/** Throws where a credential must not go to this URL. Returns a notice where the user should know that it does. */
export function checkConsent(credential: Credential, url: URL, facts: ConsentFacts): string | undefined {
  const borrowed = credential.parts.filter((part) => part.fromProject && part.variables.length > 0);
  const isUsers = borrowed.length > 0 || credential.parts.some((part) => !part.fromProject);
  if (!isUsers) return undefined;

  const interceptor = facts.transport.interceptor(url);
  if (interceptor && !facts.trusted) {
    throw new PkgtestError(
      `${interceptor.key} in ${interceptor.source} would let the project read your credentials for ${url.host}.`,
      `${HOW_TO_TRUST} Or move that line to your own .npmrc.`,
    );
  }
  const isOwnHost =
    facts.ownRegistries.some(({ host }) => host === url.host) ||
    facts.own.some(({ key }) => key.startsWith(`//${url.host}/`) || key.startsWith(`//${url.host}:_`));
  // A credential's key has no scheme, so `http:` before the same host would put it on the wire in the clear.
  const isDowngrade =
    url.protocol === "http:" && url.port === "" && !facts.ownRegistries.some(({ origin }) => origin === url.origin);
  if (isOwnHost && isDowngrade && !facts.trusted) {
    throw new PkgtestError(
      `Your credentials for ${url.host} would be sent over plain HTTP, which your own npm config does not ask for.`,
      `Use https, or name that registry in your own .npmrc. ${HOW_TO_TRUST}`,
    );
  }
  const [first] = borrowed;
  if (isOwnHost || !first) return undefined;

  const names = borrowed.flatMap((part) => part.variables).join(" and ");
  if (facts.trusted || borrowed.every((part) => isOrdinary(part, url, facts.own))) {
    return `${first.source} sends your variable ${names} to ${url.host}.`;
  }
  throw new PkgtestError(
    `${first.source} would send your variable ${names} to ${url.host}, which your own npm config does not name.`,
    `${HOW_TO_TRUST} Or copy that line to your own .npmrc.`,
  );
}

/** The variable is named for a registry, or for this very site, and is not known to belong to another. */
function isOrdinary({ value, variables }: Setting, url: URL, own: Setting[]): boolean {
  const belongsElsewhere =
    PUBLIC_REGISTRY_TOKEN.test(value) ||
    own.some(
      (setting) => /(_authToken|_auth|_password)$/.test(setting.key) && setting.value && value.includes(setting.value),
    );
  const isNamedForSite = (name: string): boolean =>
    `.${url.hostname}`.endsWith(`.${name.toLowerCase().split("_")[0]}.com`);
  return !belongsElsewhere && variables.every((name) => MEANT_FOR_A_REGISTRY.test(name) || isNamedForSite(name));
}
