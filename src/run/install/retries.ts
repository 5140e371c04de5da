// Tells an install that the package broke from one that pkgtest's own choices did.
import { PkgtestError } from "../../base/errors.js";
import { optionalPeersOf } from "../../model/dependencies.js";
import type { Attempt, ProjectSpec } from "../../model/project.js";
import type { Audit, TestResult } from "../../model/report.js";
import type { Trial } from "../trial/trial.js";
import { lackedToolchain } from "./toolchain.js";

/** From here on, a shell's exit codes mean that a program could not be started, or was ended by a signal. */
const NOT_ITS_OWN_EXIT = 126;

/** Each cause is ruled out once: the default memory, no compiler, optional peers. Undefined when the failure stands. */
export function nextAttempt(
  { release, source, environment }: Trial,
  attempt: Attempt,
  test: TestResult,
  audit: Audit,
): Attempt | undefined {
  const { spareMemory } = environment;
  if (test.limit === "memory" && spareMemory && !attempt.memory) return { ...attempt, memory: spareMemory };
  // A lockfile has fixed the image and the peers.
  if (source.kind === "fresh" && source.lock?.isFrozen) return undefined;
  if (!test.timedOut && !test.limit && !attempt.toolchain && lackedToolchain(test, audit.installScripts))
    return { ...attempt, toolchain: true };
  return attempt.optionalPeers && optionalPeersOf(release.manifest).length > 0
    ? { ...attempt, toolchain: environment.attempt.toolchain, optionalPeers: false }
    : undefined;
}

/** Where no install script ran, nothing of the package's can have stopped the manager. A consumer's machine would not. */
export function assertManagerLived(test: TestResult, { installScripts }: ProjectSpec, audit: Audit): void {
  const { name, limit, timedOut, exitCode = 0, note, output } = test;
  if (installScripts && audit.installScripts.length > 0) return;
  if (limit || timedOut) {
    throw new PkgtestError(
      `${name} could not finish an install in which no script ran. ${note}`,
      `Raise ${limit ? `sandbox.limits.${limit}` : "installTimeout"} in pkgtest.yaml.`,
    );
  }
  if (exitCode < NOT_ITS_OWN_EXIT) return;
  throw new PkgtestError(
    `${name} does not run in this sandbox, and exited with ${exitCode}:\n${output.trim().slice(-600)}`,
    "Choose another version of it or another sandbox.image, or leave it out with --no-pkg-manager.",
  );
}
