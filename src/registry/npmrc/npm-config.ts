import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { sha256 } from "../../base/sha256.js";
import type { Emit } from "../../model/events.js";
import { loginOf, shown, urlOf } from "./addresses.js";
import { checkConsent } from "./consent.js";
import { credentialFor, readCredentials } from "./credentials.js";
import { readLayers, type Setting, settingOf } from "./layers.js";
import { DEFAULT_REGISTRY } from "./npm-library.js";
import { registryKeysOf } from "./project-files.js";
import { hasPem, readPem, readTransport, type Transport } from "./transport.js";

export interface NpmConfigOptions {
  folder: string;
  environment: Environment;
  npmrcFiles: string[];
  /** The user passed `--trust`, so the project's .npmrc may do all that their own may. So it may in CI. */
  trusted?: boolean;
  emit: Emit;
}

export interface NpmConfig {
  /** The registry of a package, or with no name the default one. Its path ends in a slash. */
  registryFor(name?: string): URL;
  /** What to send with a request that is made on behalf of that registry. */
  accessTo(url: URL, registry: URL): Access;
  /** Where a registry's answers come from. What a project could have forged has a source of its own. */
  sourceOf(registry: URL): string;
  projectSource(name: string): string;
  /** Changes with the credential. It is too short to test a guess at a password against. */
  loginMark(registry: URL): string;
  urls: URL[];
  transport: Transport;
  secrets: string[];
}

export interface Access {
  authorization?: string;
  cert?: string;
  key?: string;
  /** The variable for want of which there is no authorization. */
  unset?: string;
}

/** Masking a shorter text would blank out ordinary words. */
const SHORTEST_SECRET = 8;

export async function readNpmConfig(options: NpmConfigOptions): Promise<NpmConfig> {
  const { environment, emit } = options;
  const trusted = options.trusted === true || environment.isCI;
  const noticed = new Set<string>();
  const notice = (message: string): void => {
    if (!noticed.has(message)) emit({ type: "notice", message });
    noticed.add(message);
  };
  const settings = await readLayers(options, notice);
  const own = settings.filter(({ fromProject }) => !fromProject);
  const [named, ownNamed] = [registriesIn(settings, trusted), registriesIn(own, trusted)];
  const [registries, ownRegistries] = [usable(named), usable(ownNamed)];
  const transport = readTransport(settings, environment, trusted, notice);
  const ownDefault = lookUp(ownNamed);
  const credentials = readCredentials(
    settings,
    registries,
    choose(named),
    ownDefault instanceof URL ? ownDefault : undefined,
  );
  const consent = { trusted, own, ownRegistries: [...ownRegistries.values(), DEFAULT_REGISTRY], transport };
  // npm's older settings for a client certificate hold its text, and name no host.
  const [cert, key] = ["cert", "key"].map((name) => settingOf(settings, name)?.value.replaceAll("\\n", "\n"));
  const inline = cert && key ? { cert, key } : {};
  const sourceOf = (registry: URL): string => {
    const interceptor = transport.interceptor(registry);
    return interceptor ? `${registry.href} through ${interceptor.source} ${interceptor.value}` : registry.href;
  };

  return {
    registryFor: (name) => choose(named, name),
    sourceOf,
    projectSource(name) {
      const source = sourceOf(choose(named, name));
      return source === String(lookUp(ownNamed, name)) ? "" : source;
    },
    accessTo(url, registry) {
      const credential = credentialFor(credentials, url, registry);
      if (!credential) return url.origin === registry.origin ? inline : {};
      const message = checkConsent(credential, url, consent);
      if (message) notice(message);
      const { authorization, certificate, unset } = credential;
      const files = certificate ? [certificate.certfile, certificate.keyfile] : [];
      if (!certificate || !files.every((file) => hasPem(file, environment, notice)))
        return { authorization, unset, ...inline };
      const [cert, key] = files.map((file) => readPem(file, environment));
      return { authorization, unset, cert, key };
    },
    loginMark(registry) {
      const { authorization = "", certificate } = credentialFor(credentials, registry, registry) ?? {};
      const login = authorization + (certificate?.certfile.value ?? "");
      return login && sha256(login, 4);
    },
    urls: [...registries.values(), ...consent.ownRegistries].map((url) => new URL(shown(url))),
    transport,
    secrets: [
      ...credentials.flatMap(({ authorization }) => authorization?.replace(/^\w+ /, "") ?? []),
      ...settings.filter(({ key }) => /(_authToken|_auth|_password)$/i.test(key)).map(({ value }) => value),
      ...[...registries.values(), ...transport.proxies].flatMap((url) => loginOf(url)?.replace(/^.*?:/, "") ?? []),
      // Some registries take a token as a part of their path.
      ...[...registries.keys()].flatMap(({ template, variables }) =>
        variables.slice(template.startsWith("${") ? 1 : 0).map((name) => environment.variables[name] ?? ""),
      ),
    ].filter((secret, index, all) => secret.length >= SHORTEST_SECRET && all.indexOf(secret) === index),
  };
}

/** Each registry setting in force, with its URL or with what is wrong with it. */
type Registries = [Setting, URL | PkgtestError][];

/** As in npm, a faulty setting matters only once a package needs it. */
function choose(registries: Registries, name?: string): URL {
  const found = lookUp(registries, name);
  if (found instanceof URL) return found;
  throw found;
}

function lookUp(registries: Registries, name = ""): URL | PkgtestError {
  const named = (key: string): Registries[number] | undefined => registries.find(([setting]) => setting.key === key);
  const url = registryKeysOf(name).map(named).find(Boolean)?.[1] ?? DEFAULT_REGISTRY;
  return url instanceof URL ? new URL(shown(url).replace(/\/*$/, "/")) : url;
}

function usable(registries: Registries): Map<Setting, URL> {
  return new Map(registries.filter((entry): entry is [Setting, URL] => entry[1] instanceof URL));
}

function registriesIn(settings: Setting[], trusted: boolean): Registries {
  const keys = new Set(
    settings.map(({ key }) => key).filter((key) => /^(@[^:]+:|\S+ (scope|publish):)?registry$/.test(key)),
  );
  const inForce = [...keys].flatMap((key) => settingOf(settings, key) ?? settings.find(needsVariable(key)) ?? []);
  return inForce.map((setting) => {
    try {
      return [setting, urlOf(setting, trusted)];
    } catch (error) {
      if (error instanceof PkgtestError) return [setting, error];
      throw error;
    }
  });
}

/** A registry that is empty for want of a variable is a mistake, and no reason to fall back on the public one. */
function needsVariable(key: string): (setting: Setting) => boolean {
  return (setting) => setting.key === key && setting.unset.length > 0;
}
