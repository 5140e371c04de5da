import { sanitiseLine, withoutCiCommands } from "../base/sanitise.js";
import type { RunEvent } from "../model/events.js";

/** For a command without a reporter. pkgtest's own words go to stderr, which leaves stdout to the command's result. */
export function tell(line: string): void {
  process.stderr.write(`${withoutCiCommands(sanitiseLine(line))}\n`);
}

export function tellNotices(event: RunEvent): void {
  if (event.type === "notice") tell(event.message);
}
