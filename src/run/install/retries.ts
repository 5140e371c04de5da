// Tells an install that the package broke from one that pkgtest's own choices did.
import { PkgtestError } from "../../base/errors.js";
import type { GatewaySession } from "../../gateway/session.js";
import { optionalPeersOf } from "../../model/dependencies.js";
import type { PackedPackage } from "../../model/package.js";
import type { Attempt, Project } from "../../model/project.js";
import type { Audit, TestResult } from "../../model/report.js";
import { lackedToolchain } from "./toolchain.js";

/** From here on, a shell's exit codes mean that a program could not be started, or was ended by a signal. */
const NOT_ITS_OWN_EXIT = 126;

interface Choices {
  /** Whether the package is known to need a compiler. */
  toolchain: boolean;
  /** A lockfile has fixed the image and the peers. */
  isFrozen: boolean;
  spareMemory?: number;
}

interface FailedInstall {
  attempt: Attempt;
  test: TestResult;
  packed: PackedPackage;
  audit: Audit;
  session: GatewaySession;
}

/** Each cause is ruled out once: the default memory, metadata cached before a release, no compiler, optional peers. */
export class Retries {
  readonly #choices: Choices;
  #isRevalidated = false;

  constructor(choices: Choices) {
    this.#choices = choices;
  }

  /** Undefined when the failure stands. */
  async after({ attempt, test, packed, audit, session }: FailedInstall): Promise<Attempt | undefined> {
    const { toolchain, isFrozen, spareMemory } = this.#choices;
    if (test.limit === "memory" && spareMemory && !attempt.memory) return { ...attempt, memory: spareMemory };
    const ranToItsEnd = !test.timedOut && !test.limit;
    if (ranToItsEnd && !this.#isRevalidated && (await session.revalidate())) {
      this.#isRevalidated = true;
      return attempt;
    }
    if (isFrozen) return undefined;
    if (ranToItsEnd && !attempt.toolchain && lackedToolchain(test, audit.installScripts)) {
      return { ...attempt, toolchain: true };
    }
    return attempt.optionalPeers && optionalPeersOf(packed.manifest).length > 0
      ? { ...attempt, toolchain, optionalPeers: false }
      : undefined;
  }
}

/** Where no install script ran, nothing of the package's can have stopped the manager. A consumer's machine would not. */
export function assertManagerLived(test: TestResult, { installScripts }: Project, audit: Audit): void {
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
