import { basicAuthorization, loginOf } from "./addresses.js";
import { type Setting, settingOf } from "./layers.js";
import { portOf } from "./transport.js";

/** What to show one registry. */
export interface Credential {
  /** `//host/path`, with no trailing slash. */
  prefix: string;
  authorization?: string;
  certificate?: { certfile: Setting; keyfile: Setting };
  /** The settings that the authorization is made of. */
  parts: Setting[];
  /** A variable that it needs and that has no value, so that nothing is sent. */
  unset?: string;
}

const FIELDS = "_authToken|_auth|username|_password|certfile|keyfile";
const SCOPED_KEY = new RegExp(`^//([^/]+?)(/.*?)?/*:(${FIELDS})$`);

/** Every credential in the settings, those for the longest paths first. */
export function readCredentials(
  settings: Setting[],
  registries: Map<Setting, URL>,
  projectDefault: URL,
  ownDefault: URL | undefined,
): Credential[] {
  const byPrefix = new Map<string, Setting[]>();
  const add = (prefix: string, setting: Setting): void => {
    byPrefix.set(prefix, [...(byPrefix.get(prefix) ?? []), setting]);
  };
  for (const setting of settings) {
    const [, host, path = "", field] = SCOPED_KEY.exec(setting.key) ?? [];
    if (host && field) add(`//${host.toLowerCase()}${path.replace(/\/+$/, "")}`, { ...setting, key: field });
  }
  // npm once took these without a host. The user's stay with the user's registry, whichever one the project names.
  for (const setting of settings.filter(({ key }) => /^(_authToken|_auth|username|_password)$/.test(key))) {
    const registry = setting.fromProject ? projectDefault : ownDefault;
    if (registry) add(prefixOf(registry), setting);
  }
  const inUrls = [...registries].flatMap(([setting, url]) => {
    const login = loginOf(url);
    return login ? [{ prefix: prefixOf(url), authorization: basicAuthorization(login), parts: [setting] }] : [];
  });
  return [...[...byPrefix].map(([prefix, fields]) => credentialOf(prefix, fields)), ...inUrls]
    .filter((credential: Credential) => credential.authorization || credential.certificate || credential.unset)
    .sort((a, b) => b.prefix.length - a.prefix.length);
}

/** As in npm: the credential for the longest path above the URL, or else its registry's when that has the same origin. */
export function credentialFor(credentials: Credential[], url: URL, registry: URL): Credential | undefined {
  const above = (target: URL): Credential | undefined => {
    const spellings = [prefixOf(target), `//${target.hostname}:${portOf(target)}${target.pathname}`];
    return credentials.find(({ prefix }) => spellings.some((spelling) => `${spelling}/`.startsWith(`${prefix}/`)));
  };
  return above(url) ?? (url.origin === registry.origin ? above(registry) : undefined);
}

function prefixOf(url: URL): string {
  return `//${url.host}${url.pathname.replace(/\/+$/, "")}`;
}

function credentialOf(prefix: string, fields: Setting[]): Credential {
  const [token, auth, username, password, certfile, keyfile] = FIELDS.split("|").map((key) => settingOf(fields, key));
  const base = { prefix, certificate: certfile && keyfile && { certfile, keyfile } };
  if (token) return { ...base, authorization: `Bearer ${token.value}`, parts: [token] };
  if (auth) return { ...base, authorization: `Basic ${auth.value}`, parts: [auth] };
  if (!username || !password) return { ...base, parts: [], unset: fields.flatMap(({ unset }) => unset)[0] };
  const login = `${username.value}:${Buffer.from(password.value, "base64").toString()}`;
  return { ...base, authorization: basicAuthorization(login), parts: [username, password] };
}
