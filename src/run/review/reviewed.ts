import type { Locked } from "../../locks/locked-versions.js";

export interface Reviewed {
  /** What its `os` or `cpu` asks for, where a sandbox is not that. */
  otherSystem?: string;
  /** Set with `--since`. `replaced` is absent for a package that is new to the lockfile. */
  lockfile?: { now: Locked[]; before: Locked[]; replaced?: Locked };
}
