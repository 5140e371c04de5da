import { distinct } from "../base/lists.js";
import { dependencyOn, isDevDependency, optionalPeersOf } from "../model/dependencies.js";
import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import { BREAKING, listOf } from "../model/words.js";
import { audienceOf } from "./audience.js";
import type { Cause, Failure } from "./cause.js";
import { nameOf } from "./errors.js";

export const PATH_ALIAS = /^(@\/|~|\$|(src|node_modules)\/)/;

export function undeclaredDependency(failure: Failure): Cause | undefined {
  const { facts, test } = failure;
  const problem = test.error?.problem;
  if (problem?.type !== "missing-package" || !problem.importer?.package) return undefined;
  const { name, specifier, importer, isPeer } = problem;
  if (dependencyOn(facts.manifest, name) || optionalPeersOf(facts.manifest).includes(name)) return undefined;
  const base = { kind: "undeclared-dependency", fault: undeclaredFault(name) };

  if (importer.package !== facts.name) {
    // A dependency's peer is for the package to provide. A peer's peer is for the consumer.
    const dependency = dependencyOn(facts.manifest, importer.package);
    if (!isPeer || !dependency || dependency.field === "peerDependencies") return undefined;
    return {
      ...base,
      message: `${importer.package} needs "${name}" as a peer, which package.json does not list`,
      fix: `add "${name}" to dependencies, or to peerDependencies${BREAKING}`,
      worksBecause: "only because they install missing peers, or happen to have it",
    };
  }

  const file = nameOf(importer, facts.name) || "the package";
  const isOwnFolder = facts.files.some((packed) => specifier.includes("/") && packed.includes(`/${specifier}.`));
  if (PATH_ALIAS.test(specifier) || (isOwnFolder && !isDevDependency(facts.manifest, name))) {
    return {
      ...base,
      fault: `path alias ${specifier}`,
      group: "path alias",
      message: `${file} loads "${specifier}", which looks like a path alias that the build left in`,
      fix: 'have the build rewrite it to a relative path, or use "imports" in package.json',
    };
  }
  if (name === facts.name) {
    return { ...base, message: `${file} loads its own package by name`, fix: "use a relative path" };
  }
  if (isAdapterFor(name, test)) {
    return {
      ...base,
      circumstance: "other-host",
      message: `${file} loads "${name}", which package.json does not list, though whoever imports "${test.subject?.id}" is likely to have it`,
      fix: `add "${name}" to peerDependencies, and mark it optional in peerDependenciesMeta`,
    };
  }
  const worksBecause = bringersOf(
    name,
    failure.runs.map((run) => run.project),
  );
  return { ...undeclaredIn(file, name, facts), worksBecause };
}

export function undeclaredIn(file: string, name: string, { manifest }: PackageFacts): Cause {
  const isDev = isDevDependency(manifest, name);
  return {
    kind: "undeclared-dependency",
    fault: undeclaredFault(name),
    message: `${file} loads "${name}", which package.json ${isDev ? "lists only in devDependencies" : "does not list"}`,
    fix: isDev ? `move "${name}" to dependencies, or bundle it` : `add "${name}" to dependencies`,
  };
}

/** For whom an undeclared package is there, and why. */
export function luckOf(name: string, projects: ProjectResult[]): string {
  return [audienceOf(projects, projects), bringersOf(name, projects)].filter(Boolean).join(", ");
}

function bringersOf(name: string, projects: ProjectResult[]): string | undefined {
  const installed = projects.flatMap((project) => project.installed ?? []);
  const bringers = distinct(
    installed.filter(({ dependencies }) => dependencies.includes(name)).map((each) => `"${each.name}"`),
  );
  return bringers.length > 0
    ? `only because ${listOf(bringers)} ${bringers.length > 1 ? "bring" : "brings"} it along`
    : undefined;
}

export function undeclaredFault(name: string): string {
  return `undeclared ${name}`;
}

/** A subpath that is named after a package, as "./react" is, is for consumers who have that package. */
export function isAdapterFor(name: string, { subject }: TestResult): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const subpath = subject?.role === "bin" ? [] : wordsOf(subject?.id ?? "");
  const [scope = "", ...rest] = wordsOf(name);
  return subpath.includes(scope) && (name.startsWith("@") || rest.every((word) => subpath.includes(word)));
}
