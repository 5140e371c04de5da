import npa from "npm-package-arg";
import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import type { Tarball } from "../model/package.js";
import type { Registry } from "../registry/registry.js";
import { inspectTarball } from "./stage.js";

/** Gives the cached tarball of `name`, `name@version`, `name@range` or `name@tag`. */
export async function fetchPublished(spec: string, registry: Registry): Promise<Tarball> {
  const { name, wanted } = parse(spec);
  // An exact version never changes, so a cached list that has it will do.
  const cached = semver.valid(wanted) ? await registry.versions(name) : undefined;
  const catalog = cached?.versions[wanted] ? cached : await registry.versions(name, { fresh: true });
  if (!catalog) throw new PkgtestError(`"${spec}" is no folder or file here, and the registry has no ${name}.`, HINT);

  const latest = catalog.latest && semver.satisfies(catalog.latest, wanted) ? catalog.latest : undefined;
  const tagged = Object.hasOwn(catalog.tags, wanted) ? catalog.tags[wanted] : undefined;
  const version = tagged ?? latest ?? semver.maxSatisfying(Object.keys(catalog.versions), wanted) ?? wanted;
  const dist = catalog.versions[version]?.dist;
  if (dist) return inspectTarball(await registry.tarball({ name, version, dist }));
  throw new PkgtestError(
    `The registry has no version of ${name} that matches "${wanted}".`,
    `Its latest is ${catalog.latest}.`,
  );
}

const HINT = 'Give --package a folder, a file made by "npm pack", name@version or a git URL.';

function parse(spec: string): { name: string; wanted: string } {
  try {
    const { name, registry, type, fetchSpec } = npa(spec);
    if (name && registry && type !== "alias") return { name, wanted: fetchSpec ?? "latest" };
  } catch {
    // Not a package's name either.
  }
  throw new PkgtestError(`"${spec}" is no folder or file here, and no package's name.`, HINT);
}
