// The sandbox's side of a probe.
import fs from "node:fs";
import path from "node:path";
import { JOB_VARIABLE, SANDBOX_PATHS } from "../../model/sandbox-paths.js";

// Taken now, since the package under test may replace them.
const { openSync, writeSync, writeFileSync } = fs;
const { stringify } = JSON;

export function takeJob<Job, Result>(): { job: Job; record(result: Result): void } {
  const { results, job, jobFile } = JSON.parse(process.env[JOB_VARIABLE] ?? "");
  delete process.env[JOB_VARIABLE];
  fs.mkdirSync(path.dirname(results), { recursive: true });
  const file = openSync(results, "w");
  return {
    job: job ?? JSON.parse(fs.readFileSync(jobFile, "utf8")),
    record: (result) => void writeSync(file, `${stringify(result)}\n`),
  };
}

/** The folder of a package, as the given folder sees it. */
export function packageFolder(name: string, from: string = SANDBOX_PATHS.project): string | undefined {
  try {
    if (!process.versions.pnp) return fs.realpathSync(path.join(from, "node_modules", name));
    const pnp = require("node:module").findPnpApi(__filename);
    return path.resolve(pnp.resolveToUnqualified(name, `${from}/`, { considerBuiltins: false }));
  } catch {
    return undefined;
  }
}

let imports = 0;

/** Imports a module as a consumer's `import * as` does. `import()` would call an export that is named `then`. */
export async function importAll(specifier: string): Promise<{ namespace: Record<string, unknown> }> {
  const file = `${__dirname}/import-${++imports}.mjs`;
  writeFileSync(file, `import * as namespace from ${stringify(specifier)};\nexport { namespace };\n`);
  return import(file);
}

/** Ends the probe when its work has, since a native compiler would keep it alive. */
export function exitAfter(work: Promise<void>): void {
  work.then(
    () => process.exit(0),
    (error) => {
      console.error(error);
      process.exit(1);
    },
  );
}
