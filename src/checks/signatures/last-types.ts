// Finds the last release's declarations, and what they need beside them.

import semver from "semver";
import { MB } from "../../base/units.js";
import { dependenciesOf } from "../../model/dependencies.js";
import { entryPointsOf, specifierOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import type { Manifest } from "../../model/package.js";
import { DECLARATION, isTyped, JAVASCRIPT } from "../../model/package-files.js";
import type { ReadablePackage, SuiteContext } from "../../model/suite.js";
import { withoutComments } from "../shared/without-comments.js";

export interface LastTypes {
  /** The package that has them. */
  name: string;
  /** Empty where that is an `@types` package, which is among `others`. */
  files: Map<string, Buffer>;
  /** The exact versions of the dependencies that ours does not have in the same range. */
  others: Record<string, string>;
  shared: string[];
  specifiers: string[];
}

const LARGEST = 32 * MB;
const FIELDS = ["type", "main", "types", "typings", "typesVersions", "exports", "imports"];

/** Undefined where there is nothing to compare: a release has no types, or they are the same but for comments. */
export async function lastTypesOf(
  last: ReadablePackage,
  { packed, ignore, findVersion, versionsIn }: SuiteContext,
): Promise<LastTypes | undefined> {
  const hasTypes = ({ files }: ReadablePackage): boolean => files.some((file) => DECLARATION.test(file));
  if (!hasTypes(packed)) return undefined;
  const { name, version } = last.manifest;
  const subpaths = ["import", "require"]
    .flatMap((way) => entryPointsOf(last.manifest, last.files, ["types", "node", way]))
    .filter(
      ({ role, isInternal, target, subpath }) =>
        role !== "incidental" &&
        !isInternal &&
        !DECLARATION.test(subpath) &&
        (isTyped(target) || JAVASCRIPT.test(target)),
    )
    .map(({ subpath }) => subpath);
  const imported = name.replace(/^@types\/(.*)__/, "@$1/").replace(/^@types\//, "");
  const specifiers = [...new Set([".", ...subpaths])]
    .filter((each) => !lineThatIgnores(ignore, each))
    .map((each) => specifierOf(imported, each));

  if (!hasTypes(last)) {
    // Those follow the major and the minor of the package that they describe.
    const ofTypes = `@types/${name.replace(/^@(.*)\//, "$1__")}`;
    const range = `<=${semver.major(version)}.${semver.minor(version)}`;
    const found = (await versionsIn(ofTypes, range).catch(() => [])).at(-1);
    return found
      ? { name: ofTypes, files: new Map(), others: { [ofTypes]: found }, shared: [], specifiers }
      : undefined;
  }

  const wanted = (file: string): boolean => isTyped(file) || /(^|\/)package\.json$/.test(file);
  const [files, now] = await Promise.all([last.read(wanted, LARGEST), packed.read(wanted, LARGEST)]);
  const ranges = new Map(dependenciesOf(packed.manifest).map((each) => [each.name, each.range]));
  const texts = [...files].flatMap(([file, text]) => (DECLARATION.test(file) ? text : []));
  const isImported = (dependency: string): boolean =>
    dependency.startsWith("@types/") ||
    texts.some((text) => text.includes(`"${dependency}`) || text.includes(`'${dependency}`));
  const [others, shared]: [LastTypes["others"], string[]] = [{}, []];
  for (const { name: dependency, range, field } of dependenciesOf(last.manifest)) {
    // A consumer has one version of a peer, whichever release they use.
    const isOwn =
      field !== "peerDependencies" &&
      ranges.get(dependency) !== range &&
      semver.validRange(range) &&
      isImported(dependency);
    const found = isOwn && (await findVersion(dependency, range));
    if (
      found &&
      found !==
        (semver.validRange(ranges.get(dependency) ?? "!") &&
          (await findVersion(dependency, ranges.get(dependency) ?? "")))
    )
      others[dependency] = found;
    else shared.push(dependency);
  }
  const bare = (text: Buffer | undefined): string => withoutComments(String(text));
  const fieldsOf = (manifest: Manifest): string => JSON.stringify(FIELDS.map((field) => manifest[field]));
  const isSame =
    Object.keys(others).length === 0 &&
    fieldsOf(last.manifest) === fieldsOf(packed.manifest) &&
    [...files].every(
      ([file, text]) => !DECLARATION.test(file) || now.get(file)?.equals(text) || bare(now.get(file)) === bare(text),
    );
  return isSame ? undefined : { name, files, others, shared, specifiers };
}
