// Installs some versions of the dependencies, and tries the package with them.

import { isRecord } from "../../base/records.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../model/suite.js";
import { isStuck, runLoads } from "../shared/loading/loader.js";
import { type Load, MAX_MANIFEST_BYTES, requestFor } from "../shared/loads.js";
import { runProbe } from "../shared/run-probe.js";
import type { ImportedName } from "./imported-names.js";
import type { NamesJob } from "./names.probe.js";
import type { Range, Trial } from "./search.js";

const MANIFEST = `${SANDBOX_PATHS.project}/package.json`;

/** A load that failed, or a name that is absent. */
export type Shortfall = { load: Load; result: StepResult } | { absent: ImportedName };

/** `installed` holds the versions that the project has, and is kept up to date. */
export function trialIn(
  sandbox: ProjectSandbox,
  { project, packed }: SuiteContext,
  { loads, names, installed }: { loads: Load[]; names: ImportedName[]; installed: Record<string, string> },
): Trial<Shortfall> {
  const packageName = packed.manifest.name;
  const requests = loads.map((load) => requestFor(packageName, load));
  return async (versions: Map<Range, string>) => {
    const pairs = [...versions].flatMap(([range, version]) => range.names.map((name) => [name, version] as const));
    if (pairs.some(([name, version]) => installed[name] !== version)) {
      const manifest = await sandbox.readFile(MANIFEST, MAX_MANIFEST_BYTES);
      if ((await sandbox.addDependencies(Object.fromEntries(pairs))).status !== "passed") {
        // The next trial must not inherit what could not be installed.
        if (manifest) await sandbox.writeFiles([{ path: MANIFEST, contents: manifest }]);
        for (const [name] of pairs) delete installed[name];
        return undefined;
      }
      Object.assign(installed, Object.fromEntries(pairs));
    }
    const job: NamesJob = { packageName, dependencies: pairs.map(([name]) => name), names };
    const { records } = await runProbe(sandbox, "names", { label: "names from dependencies", job });
    const got = records[0]?.versions;
    if (!isRecord(got) || pairs.some(([name, version]) => got[name] !== version)) return undefined;

    const shortfalls = new Map<string, Shortfall>();
    const waiting = loads.values();
    // Only the first failure is shown, so the others need no process of their own.
    const options = { packageName, timeoutMs: project.entry.timeoutMs, isBelieved: () => shortfalls.size > 0 };
    for await (const { result } of runLoads(sandbox, requests, options)) {
      const load = waiting.next().value as Load;
      if (result.status === "failed") shortfalls.set(`${load.method} ${load.subpath}`, { load, result });
      if (isStuck(result)) break;
    }
    for (const absent of records.flatMap((record) => names[Number(record.absent)] ?? []))
      shortfalls.set(`${absent.method} ${absent.specifier} ${absent.name}`, { absent });
    return shortfalls;
  };
}
