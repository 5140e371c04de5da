// The list of packages, and choosing from it.
import fs from "node:fs";
import YAML from "yaml";

/** Each package as `name@version`. A word is a name, a `name@version` or a kind, and none means all. */
export function choosePackages(words = []) {
  const byKind = YAML.parse(fs.readFileSync(new URL("packages.yaml", import.meta.url), "utf8"));
  const all = Object.entries(byKind).flatMap(([kind, specs]) =>
    specs.map((spec) => ({ spec, names: [spec, spec.slice(0, spec.lastIndexOf("@")), kind] })),
  );
  const unknown = words.find((word) => !all.some(({ names }) => names.includes(word)));
  if (unknown !== undefined) {
    const kinds = Object.keys(byKind).join(", ");
    throw new Error(
      `"${unknown}" is not in scripts/survey-tools/packages.yaml. Name a package there, or one of: ${kinds}.`,
    );
  }
  return all
    .filter(({ names }) => words.length === 0 || words.some((word) => names.includes(word)))
    .map(({ spec }) => spec);
}
