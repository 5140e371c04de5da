import { dependencyOn, isDevDependency } from "../../model/dependencies.js";
import type { TestResult } from "../../model/report.js";
import type { Cause, Failure } from "../cause.js";
import { nameOf } from "../crash.js";
import { unresolvedIn } from "../unresolved.js";
import { listOf } from "../words.js";

export const PATH_ALIAS = /^(@\/|~|\$|(src|node_modules)\/)/;

export function undeclaredDependency(failure: Failure): Cause | undefined {
  const { facts, crash, project } = failure;
  const unresolved = unresolvedIn(crash);
  if (unresolved?.type !== "package" || !unresolved.importer?.package) return undefined;
  const { name, specifier, importer, isPeer } = unresolved;
  if (dependencyOn(facts.manifest, name)) return undefined;
  const base = { kind: "undeclared-dependency", key: undeclaredKey(name) } as const;

  if (importer.package !== facts.name) {
    // A dependency's peer is for the package to provide. A peer's peer is for the consumer.
    const dependency = dependencyOn(facts.manifest, importer.package);
    if (!isPeer || !dependency || dependency.field === "peerDependencies") return undefined;
    return {
      ...base,
      message: `${importer.package} needs "${name}" as a peer, which package.json does not list`,
      fix: `add "${name}" to dependencies or peerDependencies`,
      worksBecause: "only because they install missing peers, or happen to have it",
    };
  }

  const file = nameOf(importer, facts.name) || "the package";
  const isOwnFolder = facts.files.some((packed) => specifier.includes("/") && packed.includes(`/${specifier}.`));
  if (PATH_ALIAS.test(specifier) || (isOwnFolder && !isDevDependency(facts.manifest, name))) {
    return {
      ...base,
      key: "path alias",
      message: `${file} loads "${specifier}", which looks like a path alias that the build left in`,
      fix: 'have the build rewrite it to a relative path, or use "imports" in package.json',
    };
  }
  if (name === facts.name) {
    return { ...base, message: `${file} loads its own package by name`, fix: 'use a relative path, or add "exports"' };
  }
  if (isAdapterFor(name, failure.test)) {
    return {
      ...base,
      severity: "warning",
      message: `${file} loads "${name}", which package.json does not list, though whoever imports "${failure.test.detail?.subject}" is likely to have it`,
      fix: `add "${name}" to peerDependencies, and mark it optional in peerDependenciesMeta`,
    };
  }
  const isDev = isDevDependency(facts.manifest, name);
  const installed = failure.runs.flatMap((run) => run.project.installed ?? project.installed ?? []);
  const bringers = installed
    .filter(({ dependencies }) => dependencies.includes(name))
    .map((bringer) => `"${bringer.name}"`);
  return {
    ...base,
    message: `${file} loads "${name}", which package.json ${isDev ? "lists only in devDependencies" : "does not list"}`,
    fix: isDev ? `move "${name}" to dependencies, or bundle it` : `add "${name}" to dependencies`,
    worksBecause:
      bringers.length > 0
        ? `only because ${listOf(bringers)} ${new Set(bringers).size > 1 ? "bring" : "brings"} it along`
        : undefined,
  };
}

export function undeclaredKey(name: string): string {
  return `undeclared ${name}`;
}

/** A subpath that is named after a package, as "./react" is, is for consumers who have that package. */
export function isAdapterFor(name: string, { suite, detail }: TestResult): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const subpath = suite === "bin" ? [] : wordsOf(detail?.subject ?? "");
  const [scope = "", ...rest] = wordsOf(name);
  return subpath.includes(scope) && (name.startsWith("@") || rest.every((word) => subpath.includes(word)));
}
