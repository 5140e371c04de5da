import type { Cause, Failure } from "../cause.js";
import { missingIn } from "../missing.js";
import { listOf } from "../words.js";

export function needsInstallScripts({ test, project, projects, facts, runs, crash }: Failure): Cause | undefined {
  if (project.installScripts) return undefined;
  const twins = runs.filter(
    (run) => run.project.installScripts && run.project.node === project.node && run.project.layout === project.layout,
  );
  const worksWithScripts = twins.some((twin) => twin.test.status === "passed");
  // With nothing to compare, the extra project proves little against the package. In a shard its twin may be elsewhere.
  // Where the twin could not be installed, only a file that is not there points to the scripts.
  const hasTwin = projects.some(
    (other) => other.installScripts && other.node === project.node && other.layout === project.layout,
  );
  const isPresumed =
    project.scriptsOffProbe && twins.length === 0 && (!hasTwin || missingIn(test, crash, facts).length > 0);
  if (!worksWithScripts && !isPresumed) return undefined;

  const scripted = [project, ...twins.map((twin) => twin.project)].flatMap(({ audit }) =>
    audit.installScripts.map(({ name }) => name),
  );
  const named = scripted.filter((name) => name === crash.place?.package);
  const owners = listOf(named.length > 0 ? named : scripted) || facts.name;
  return {
    kind: "needs-install-scripts",
    key: `needs scripts ${project.scriptsOffProbe}`,
    severity: project.scriptsOffProbe ? "warning" : "error",
    message: `it works only once the install scripts of ${owners} have run, and npm 12, pnpm 10 and later, Yarn Berry and Bun block those by default`,
    fix: "ship what the script makes (binaries can go in optional dependencies, one for each platform), or tell users to approve the script",
  };
}
