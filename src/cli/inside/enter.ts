// What `shell` and `exec` share: a run whose projects are handed to the user instead of to their suites.
import type { RunEvent } from "../../model/events.js";
import type { ProjectResult } from "../../model/report.js";
import { checkOptions } from "../../run/check-options.js";
import { type Run, startClock, withRun } from "../../run/open-run.js";
import type { RunOptions } from "../../run/options.js";
import type { CliContext } from "../context.js";
import { tell } from "../tell.js";

export function withProjects<Result>(
  options: RunOptions,
  { environment, signal }: CliContext,
  use: (run: Run) => Promise<Result>,
): Promise<Result> {
  const emit = (event: RunEvent): void => {
    if (event.type === "notice" || (event.type === "debug" && options.debug)) tell(event.message);
    if (event.type === "task" && event.state === "started" && /^(Building|Pulling|Downloading)/.test(event.label))
      tell(`${event.label}…`);
  };
  return withRun({ options: checkOptions(options, environment), environment, emit, signal }, startClock(), use);
}

/** What the sandbox refused or noticed, which a report would otherwise have shown. */
export function tellAudit({ network, audit }: ProjectResult): void {
  for (const { host, port, phase, allowed } of network)
    if (!allowed) tell(`Blocked during the ${phase} phase: ${host}${port ? `:${port}` : ""}`);
  for (const { decoy, how } of audit.secretAccess)
    tell(`The decoy credential ${decoy} was ${how === "read" ? "read" : "sent out"}.`);
}
