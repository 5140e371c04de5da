// What `shell` and `exec` share: a run whose projects are handed to the user instead of to their suites.
import type { RunEvent } from "../../model/events.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import { checkOptions } from "../../run/check-options.js";
import { testProject } from "../../run/flows/project.js";
import type { Run } from "../../run/flows/run.js";
import { asKept, keepIfAsked } from "../../run/kept/keep.js";
import { startClock, withRun } from "../../run/open-run.js";
import type { RunOptions } from "../../run/options.js";
import { withPorts } from "../../run/sandbox/ports.js";
import { type OpenProject, withProject } from "../../run/trial/open-project.js";
import type { CliContext } from "../context.js";
import { tell } from "../tell.js";

export function withProjects<Result>(
  options: RunOptions,
  { environment, signal }: CliContext,
  use: (run: Run) => Promise<Result>,
): Promise<Result> {
  const emit = (event: RunEvent): void => {
    if (event.type === "notice" || (event.type === "debug" && options.debug)) tell(event.message);
    if (event.type === "task" && event.code) tell(`${event.label}…`);
  };
  return withRun({ options: checkOptions(options, environment), environment, emit, signal }, startClock(), use);
}

/** Installs a project, or reopens it as it was kept, and lends it to `use` with its ports forwarded. */
export async function enter(
  project: Project,
  run: Run,
  fresh: boolean,
  use: (open: OpenProject) => Promise<void>,
): Promise<ProjectResult> {
  const watch = { signal: run.signal, emit: run.emit, beforeRemoval: keepIfAsked(project, run) };
  const { result } = await testProject(project, run, watch, (made) => {
    // The user has asked for this very project, so it is opened even if it would show nothing new.
    const trial = { ...made, suites: { ...made.suites, isOptional: false } };
    return withProject(fresh ? trial : asKept(trial, run), run.services, watch, (open) =>
      withPorts(open.sandbox, trial, run.emit, () => use(open)),
    );
  });
  return result;
}

/** What the sandbox refused or noticed, which a report would otherwise have shown. */
export function tellAudit({ network, audit }: ProjectResult): void {
  for (const { host, port, phase, allowed } of network)
    if (!allowed) tell(`Blocked during the ${phase} phase: ${host}${port ? `:${port}` : ""}`);
  for (const { decoy, how } of audit.secretAccess)
    tell(`The decoy credential ${decoy} was ${how === "read" ? "read" : "sent out"}.`);
}
