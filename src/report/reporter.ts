import type { RunEvent } from "../model/events.js";
import type { Report } from "../model/report.js";

export interface Reporter {
  onEvent?(event: RunEvent): void;
  /** Called once, also when the run ended in pkgtest's own trouble or was interrupted. */
  finish(report: Report): Promise<void>;
}
