import valid from "semver/functions/valid.js";
import validRange from "semver/ranges/valid.js";
import { isRecord } from "../base/records.js";
import type { Manifest } from "./package.js";

/** The fields whose packages a consumer's install brings, or asks for. */
const INSTALLED_FIELDS = ["dependencies", "optionalDependencies", "peerDependencies"] as const;

export interface Dependency {
  name: string;
  range: string;
  field: (typeof INSTALLED_FIELDS)[number];
}

export function dependenciesOf(manifest: Partial<Manifest>): Dependency[] {
  return INSTALLED_FIELDS.flatMap((field) =>
    Object.entries(isRecord(manifest[field]) ? manifest[field] : {}).map(([name, range]) => ({
      name,
      range: String(range),
      field,
    })),
  );
}

export function dependencyOn(manifest: Manifest, name: string | undefined): Dependency | undefined {
  return dependenciesOf(manifest).find((dependency) => dependency.name === name);
}

/** A peer that only `peerDependenciesMeta` names is optional too. */
export function optionalPeersOf({ peerDependencies, peerDependenciesMeta }: Manifest): string[] {
  return Object.entries(isRecord(peerDependenciesMeta) ? peerDependenciesMeta : {})
    .filter(([name, meta]) => meta?.optional === true || !Object.hasOwn(peerDependencies ?? {}, name))
    .map(([name]) => name);
}

/** Those whose range names a lowest version, and admits others too. Types alone are never loaded. */
export function lowerableOf(manifest: Manifest): Dependency[] {
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  const isBundled = (name: string): boolean => bundled === true || (Array.isArray(bundled) && bundled.includes(name));
  return dependenciesOf(manifest).filter(
    ({ name, range, field }) =>
      field !== "optionalDependencies" &&
      !(field === "peerDependencies" && Object.hasOwn(manifest.dependencies ?? {}, name)) &&
      !name.startsWith("@types/") &&
      !isBundled(name) &&
      !valid(range) &&
      !/^(\*$|<)/.test(validRange(range) ?? "*"),
  );
}

export function isDevDependency({ devDependencies }: Manifest, name: string): boolean {
  return isRecord(devDependencies) && Object.hasOwn(devDependencies, name);
}

/** What the registry has ever accepted, old names too. Nothing in it can change the meaning of a URL. */
export function isPackageName(name: string): boolean {
  return name.length <= 214 && /^(?:@(?!\.)[\w~!*'().-]+\/(?!\.+$)|(?![._]))[\w~!*'().-]+$/.test(name);
}

export function packageNameOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** From git or a URL. */
export function isRemote({ range, field }: Dependency): boolean {
  return (
    field !== "peerDependencies" &&
    /^(git(\+\w+)?:|github:|gitlab:|bitbucket:|gist:|https?:|[\w-][\w.-]*\/[\w.-]+(#|$))/.test(range)
  );
}

/** The first range that these lists give a tool. Of an alias such as `npm:@typescript/typescript6@^6`, it is the alias's. */
export function toolRangeIn(lists: (Record<string, string> | undefined)[], name: string): string | undefined {
  return lists
    .flatMap((list) => (typeof list?.[name] === "string" ? list[name].replace(/^npm:.+@/, "") : []))
    .find((range) => validRange(range));
}
