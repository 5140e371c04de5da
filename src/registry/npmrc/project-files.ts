// The registries that a project names outside its .npmrc, as npm's settings.
import path from "node:path";
import { isRecord, stringsOf } from "../../base/records.js";
import { readText } from "../../config/formats/read-text.js";
import { readManifestFields } from "../../config/manifest.js";
import type { Workspace } from "../../config/workspace.js";
import { DEFAULT_REGISTRY, type Layer } from "./npm-library.js";

/** The settings that choose a package's registry, the strongest first. The two with its whole name stand for `publishConfig`. */
export function registryKeysOf(name: string): [string, string, string, string] {
  return [`${name} scope:registry`, `${name.split("/")[0]}:registry`, `${name} publish:registry`, "registry"];
}

/** The last release is where the package is published to. As in `npm publish`, a scope's registry goes before that. */
export function publishRegistries(folder: string, workspace: Workspace | undefined): Layer[] {
  const packages = [{ folder, manifest: readManifestFields(folder) ?? {} }, ...(workspace?.packages ?? [])];
  return packages.flatMap(({ folder: each, manifest: { name, publishConfig } }) => {
    if (typeof name !== "string") return [];
    const settings = stringsOf(publishConfig);
    const [ofScope, scopeKey, plain] = registryKeysOf(name);
    const [scoped, url] = [settings[scopeKey], settings.registry];
    const key = scoped ? ofScope : plain;
    return isOwn(scoped ?? url) ? [{ source: path.join(each, "package.json"), raw: { [key]: scoped ?? url } }] : [];
  });
}

/** pnpm keys them by scope or, from 11.23 on, by URL. It expands no variable in them. */
export async function pnpmRegistries(root: string): Promise<Layer> {
  const source = path.join(root, "pnpm-workspace.yaml");
  const { registry, registries } = await yamlIn(source, /registr/);
  const routes = Object.entries(isRecord(registries) ? registries : {}).flatMap(([key, value]) =>
    isRecord(value) ? [value.scopes ?? []].flat().map((scope) => [scope, key]) : [[key, value]],
  );
  const rows = [["default", registry], ...routes].filter(([, url]) => !String(url).includes("${"));
  return { source, raw: settingsFor(rows) };
}

export async function yarnRegistries(root: string): Promise<Layer> {
  const source = path.join(root, ".yarnrc.yml");
  const top = await yamlIn(source, /npmRegistryServer/);
  const scopes = Object.entries({ default: top, ...Object(top.npmScopes) }).map(([scope, value]) => ({
    scope,
    ...Object(value),
  }));
  const logins = [
    ...scopes.map(({ npmRegistryServer, npmAuthToken }) => [npmRegistryServer, npmAuthToken]),
    ...Object.entries(Object(top.npmRegistries)).map(([url, value]) => [url, Object(value).npmAuthToken]),
  ].filter(([url, token]) => isOwn(url) && typeof token === "string");
  const tokens = logins.map(([url, token]) => [
    `${url.replace(/^https?:/, "").replace(/\/*$/, "/")}:_authToken`,
    token.replace(/:?-[^}]*\}/, "}"),
  ]);
  const rows = scopes.map(({ scope, npmRegistryServer }) => [
    scope === "default" ? scope : `@${scope}`,
    npmRegistryServer,
  ]);
  return { source, raw: { ...settingsFor(rows), ...Object.fromEntries(tokens) } };
}

function settingsFor(rows: unknown[][]): Layer["raw"] {
  const keyOf = (scope: unknown): string => (scope === "default" || scope === "@" ? "registry" : `${scope}:registry`);
  return Object.fromEntries(rows.filter(([, url]) => isOwn(url)).map(([scope, url]) => [keyOf(scope), url]));
}

/** The public registry is read through whatever mirror of it the user has set. */
function isOwn(url: unknown): boolean {
  if (typeof url !== "string") return false;
  const { host } = URL.canParse(url) ? new URL(url) : { host: "" };
  return /^(https?:)?\/\//.test(url) && host !== DEFAULT_REGISTRY.host && !/\.yarnpkg\./.test(host);
}

/** Most such files name no registry, and are not worth parsing. */
async function yamlIn(file: string, mark: RegExp): Promise<Record<string, unknown>> {
  const text = readText(file, undefined, "repair") ?? "";
  if (!mark.test(text)) return {};
  const value: unknown = (await import("yaml")).parse(text, { logLevel: "silent" });
  return isRecord(value) ? value : {};
}
