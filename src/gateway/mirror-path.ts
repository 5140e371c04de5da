import { isPackageName } from "../model/dependencies.js";
import { SIGNING_KEYS } from "../registry/metadata/store.js";
import { isVersionOrTag, unscoped } from "../registry/names.js";

export type MirrorPath =
  | { kind: "keys" }
  | { kind: "packument"; name: string }
  | { kind: "version" | "tarball"; name: string; version: string };

/** All that the mirror serves. Only the name and the version ever reach a registry, never the guest's own URL. */
export function parseMirrorPath(target: string): MirrorPath | undefined {
  const path = decoded(target.replace(/\?.*/s, ""))?.replace(/^\/+|\/$/g, "");
  if (path === SIGNING_KEYS) return { kind: "keys" };
  const [, name = "", rest] = /^((?:@[^/]+\/)?[^/]+)(?:\/(.+))?$/s.exec(path ?? "") ?? [];
  if (!isPackageName(name)) return undefined;
  if (rest === undefined) return { kind: "packument", name };
  // Some registries repeat the scope in the file's name, and lockfiles keep that.
  const prefix = [`-/${unscoped(name)}-`, `-/${name}-`].find(
    (start) => rest.startsWith(start) && rest.endsWith(".tgz"),
  );
  const version = prefix ? rest.slice(prefix.length, -".tgz".length) : rest;
  // `/-/whoami` and its like are the registry's API, not versions of the package named "-".
  if (!isVersionOrTag(version) || (name === "-" && !prefix)) return undefined;
  return { kind: prefix ? "tarball" : "version", name, version };
}

function decoded(path: string): string | undefined {
  try {
    return decodeURIComponent(path);
  } catch {
    return undefined;
  }
}
