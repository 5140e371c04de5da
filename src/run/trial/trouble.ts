import { clean } from "../../base/bounded-output.js";
import { Masker } from "../../base/mask.js";
import { troubleOf } from "../../model/trouble.js";
import type { ProjectRecord } from "./record.js";

/** Records what was thrown: as pkgtest's own error, or once the project's signal has aborted, as a stop. */
export function recordThrown(
  error: unknown,
  record: ProjectRecord,
  signals: { run: AbortSignal; project: AbortSignal },
  secrets: string[],
): void {
  if (signals.project.aborted)
    record.stop(signals.run.aborted ? "the run was interrupted" : String(signals.project.reason));
  else record.fail(troubleOf(error, (text) => clean(text, new Masker(secrets))));
}
