// An engine may have less memory than its sandboxes are allowed. Only a sandbox's own limit is a package's fault.
import { PkgtestError } from "../base/errors.js";
import { MB } from "../base/units.js";
import type { Capacity } from "./engines/engine.js";

/** For the engine itself and its kernel. */
const RESERVED = 512 * MB;

export const MORE_ENGINE_MEMORY =
  "Give the engine more memory (in Docker Desktop: Settings, Resources; `colima start --memory 4`; " +
  "`podman machine set --memory 4096`), or stop what else runs on it.";

export const ENGINE_OUT_OF_MEMORY = "engine-out-of-memory";

export class EngineMemoryError extends PkgtestError {
  constructor() {
    super(
      "The engine ran out of memory before the sandbox reached sandbox.limits.memory, so this says nothing about the package.",
      MORE_ENGINE_MEMORY,
      { code: ENGINE_OUT_OF_MEMORY },
    );
  }
}

/** What the sandboxes of an engine can have between them. */
export function memoryForSandboxes({ memory }: Capacity): number {
  return Math.max(memory - RESERVED, 0);
}
