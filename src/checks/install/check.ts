// Every project installs the package before any suite runs. This explains an install that failed.
import { type Cause, type Failure, firstOf } from "../../causes/cause.js";
import { headlineOf } from "../../causes/errors.js";
import { clip } from "../../model/words.js";
import { type InstallObservation, installObservation } from "../../observe/install-output.js";
import { defineCheck } from "../check.js";
import { allowLine, blockedIn } from "../shared/blocked-hosts.js";
import { absentFromRegistry, remoteRanges, unpublishableRange } from "./ranges.js";
import { scriptFailed, stopsPnpmAdd } from "./scripts.js";

export const installCheck = defineCheck({
  name: "install",
  order: -1,
  kinds: {
    "install-script-failed": "install script failed",
    "install-failed": "install failed",
    "stops-pnpm-add": "install script stops pnpm add",
  },
  shapes: { observation: installObservation },
  explain: (failure) => firstOf([scriptFailed, unpublishableRange, absentFromRegistry, installFailed], failure),
  errorsOf({ observation, exitCode }) {
    const { script, missingCommand, notInRegistry, peerConflict, complaint } = (observation ??
      {}) as Partial<InstallObservation>;
    return [JSON.stringify([exitCode, script, missingCommand, notInRegistry, peerConflict, complaint])];
  },
  review: (facts, projects) => [...remoteRanges(facts, projects), ...stopsPnpmAdd(facts, projects)],
});

/** Each manager has its own words for one fault, so every install that fails for no known reason is one finding. */
function installFailed({ test, project }: Failure): Cause {
  const base = { kind: "install-failed", fault: "install", secondary: true };
  const { peerConflict, complaint = test.note ?? headlineOf(test.error) } = (test.observation ??
    {}) as Partial<InstallObservation>;
  if (peerConflict) {
    return {
      ...base,
      message: `npm refuses to install the package, because its peer dependencies conflict (ERESOLVE): ${clip(peerConflict)}`,
      fix: "change the ranges in dependencies and peerDependencies until one version suits them all",
    };
  }
  const blocked = blockedIn(project);
  return {
    ...base,
    message: `the package could not be installed${complaint ? `: ${clip(complaint)}` : ""}`,
    fix:
      blocked.length > 0
        ? `if a dependency comes from outside the registry, allow its host in pkgtest.yaml: ${allowLine(blocked)}`
        : "read the manager's output, and its log files in .pkgtest/",
  };
}
