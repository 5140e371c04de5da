import { defaultUrl } from "registry-url";
import type { Environment } from "../../base/environment.js";
import { sha256 } from "../../base/sha256.js";
import type { Emit } from "../../model/events.js";
import { loginOf, shown, urlOf } from "./addresses.js";
import { checkConsent } from "./consent.js";
import { credentialFor, readCredentials } from "./credentials.js";
import { readLayers, type Setting, settingOf } from "./layers.js";
import { readPem, readTransport, type Transport } from "./transport.js";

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
  const { folder, environment, npmrcFiles, emit } = options;
  const trusted = options.trusted === true || environment.isCI;
  const settings = await readLayers(folder, environment, npmrcFiles);
  const own = settings.filter(({ fromProject }) => !fromProject);
  const registries = registriesIn(settings, trusted);
  const ownRegistries = registriesIn(own, trusted);
  const transport = readTransport(settings, environment, trusted);
  const credentials = readCredentials(settings, registries, choose(registries), choose(ownRegistries));
  const consent = { trusted, own, ownRegistries: [...ownRegistries.values(), new URL(defaultUrl)], transport };
  // npm's older settings for a client certificate hold its text, and name no host.
  const [cert, key] = ["cert", "key"].map((name) => settingOf(settings, name)?.value.replaceAll("\\n", "\n"));
  const inline = cert && key ? { cert, key } : {};
  const noticed = new Set<string>();
  const sourceOf = (registry: URL): string => {
    const interceptor = transport.interceptor(registry);
    return interceptor ? `${registry.href} through ${interceptor.source} ${interceptor.value}` : registry.href;
  };

  return {
    registryFor: (name) => choose(registries, name),
    sourceOf,
    projectSource(name) {
      const source = sourceOf(choose(registries, name));
      return source === choose(ownRegistries, name).href ? "" : source;
    },
    accessTo(url, registry) {
      const credential = credentialFor(credentials, url, registry);
      if (!credential) return url.origin === registry.origin ? inline : {};
      const message = checkConsent(credential, url, consent);
      if (message && !noticed.has(message)) {
        noticed.add(message);
        emit({ type: "notice", message });
      }
      const { authorization, certificate, unset } = credential;
      if (!certificate) return { authorization, unset, ...inline };
      const [cert, key] = [certificate.certfile, certificate.keyfile].map((file) => readPem(file, environment));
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

function choose(registries: Map<Setting, URL>, name = ""): URL {
  const named = (key: string): URL | undefined => [...registries].find(([setting]) => setting.key === key)?.[1];
  const url = named(`${name.split("/")[0]}:registry`) ?? named("registry") ?? new URL(defaultUrl);
  return new URL(shown(url).replace(/\/*$/, "/"));
}

function registriesIn(settings: Setting[], trusted: boolean): Map<Setting, URL> {
  const keys = new Set(settings.map(({ key }) => key).filter((key) => /^(@[^:]+:)?registry$/.test(key)));
  const inForce = [...keys].flatMap((key) => settingOf(settings, key) ?? settings.find(needsVariable(key)) ?? []);
  return new Map(inForce.map((setting) => [setting, urlOf(setting, trusted)]));
}

/** A registry that is empty for want of a variable is a mistake, and no reason to fall back on the public one. */
function needsVariable(key: string): (setting: Setting) => boolean {
  return (setting) => setting.key === key && setting.unset.length > 0;
}
