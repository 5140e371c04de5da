// Questions about a package.json that several rules ask.
import type { Manifest } from "../model/package.js";
import type { PackageFacts, TestResult } from "../model/report.js";
import { isRecord } from "../suites/checks/exports-map.js";
import { binsOf } from "../suites/checks/package-files.js";

/** The fields whose packages a consumer's install brings, or asks for. */
const INSTALLED_FIELDS = ["dependencies", "optionalDependencies", "peerDependencies"] as const;

export interface Dependency {
  name: string;
  range: string;
  field: (typeof INSTALLED_FIELDS)[number];
}

export function dependenciesOf(manifest: Manifest): Dependency[] {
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

export function isDevDependency({ devDependencies }: Manifest, name: string): boolean {
  return isRecord(devDependencies) && Object.hasOwn(devDependencies, name);
}

/** The file of the bin that a test starts. The name of a test of the user's own begins with the bin's. */
export function binOf(
  test: TestResult,
  { manifest, files }: Pick<PackageFacts, "manifest" | "files">,
): string | undefined {
  return test.suite === "bin"
    ? binsOf(manifest, files).get(test.detail?.subject ?? test.name.split(" ")[0] ?? "")
    : undefined;
}
