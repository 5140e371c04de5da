// Says which version of each dependency the package gets, and which of the names that it takes from them are absent.
import fs from "node:fs";
import { importAll, packageFolder, takeJob } from "../shared/in-probe.js";
import type { ImportedName } from "./imported-names.js";

export interface NamesJob {
  packageName: string;
  dependencies: string[];
  names: ImportedName[];
}

const { job, record } = takeJob<NamesJob, { versions: Record<string, unknown> } | { absent: number }>();
const exit = process.exit.bind(process);

record({ versions: Object.fromEntries(job.dependencies.map((name) => [name, versionOf(name)])) });
main().finally(() => exit(0));

async function main(): Promise<void> {
  for (const [index, { specifier, method, name }] of job.names.entries()) {
    try {
      const loaded = method === "import" ? (await importAll(specifier)).namespace : require(specifier);
      if (!(name in Object(loaded) || name in Object(loaded.default))) record({ absent: index });
    } catch {
      // What does not load shows when the package is loaded, if it matters.
    }
  }
}

/** As Node looks for it: in the package's own node_modules, and then in those above. */
function versionOf(name: string): unknown {
  const folders = (packageFolder(job.packageName) ?? "").split("/");
  for (; folders.length > 0; folders.pop()) {
    const file = `${folders.join("/")}/node_modules/${name}/package.json`;
    if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, "utf8")).version;
  }
  return undefined;
}
