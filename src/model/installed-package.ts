import { distinct } from "../base/lists.js";
import { stringsOf } from "../base/records.js";
import { type Dependency, dependenciesOf, isRemote } from "./dependencies.js";
import type { Manifest } from "./package.js";
import type { InstalledPackage } from "./report.js";

/** What a report keeps of a package in a project's tree. */
export function asInstalled(manifest: Manifest): InstalledPackage {
  const all = dependenciesOf(manifest);
  const namesOf = (some: Dependency[]): string[] => distinct(some.map(({ name }) => name));
  const unlessEmpty = (names: string[]): string[] | undefined => (names.length > 0 ? names : undefined);
  const isRequired = ({ name }: Dependency): boolean =>
    Object.hasOwn(manifest.dependencies ?? {}, name) && !Object.hasOwn(manifest.optionalDependencies ?? {}, name);
  return {
    name: manifest.name,
    version: manifest.version,
    dependencies: namesOf(all),
    notRequired: unlessEmpty(namesOf(all.filter((each) => !isRequired(each)))),
    remote: unlessEmpty(namesOf(all.filter(isRemote))),
    node: stringsOf(manifest.engines).node,
  };
}
