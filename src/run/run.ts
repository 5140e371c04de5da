import type { Environment } from "../base/environment.js";
import { ownVersion } from "../base/own-files.js";
import { conclude, type Draft } from "../diagnose/conclude.js";
import type { Emit, RunEvent } from "../model/events.js";
import { EXIT_CODES } from "../model/names.js";
import { REPORT_VERSION, type Report, type Span } from "../model/report.js";
import { troubleOf } from "../model/trouble.js";
import { parseShard } from "../plan/shard.js";
import { UNSEEN_UNDER_GVISOR } from "../sandbox/engines/gvisor.js";
import { checkOptions, type InternalOptions } from "./check-options.js";
import { testPlan } from "./flows/packages.js";
import { type Clock, startClock, withRun } from "./open-run.js";
import type { PackDestination } from "./pack-destination.js";

/** One whole run. It always gives a report: pkgtest's own trouble, and an interruption, are in it. */
export async function testPackages(
  options: InternalOptions,
  environment: Environment,
  onEvent: Emit,
  destination?: PackDestination,
): Promise<Report> {
  const clock = startClock();
  const signal = options.signal ?? new AbortController().signal;
  const timings: Span[] = [];
  const draft: Draft = {
    version: REPORT_VERSION,
    pkgtestVersion: ownVersion(),
    startedAt: new Date(clock.startedAt).toISOString(),
    durationMs: 0,
    installOnly: options.installOnly || undefined,
    strict: options.strict || undefined,
    packages: [],
    projects: [],
    timings,
  };
  const emit = (event: RunEvent): void => {
    timeTask(event, timings, clock);
    onEvent(event);
  };

  let report: Report | undefined;
  try {
    const invocation = { options: checkOptions(options, environment), environment, emit, signal };
    draft.failOn = invocation.options.failOn === "new" ? "new" : undefined;
    report = await withRun(
      invocation,
      clock,
      async (run) => {
        const { name, description, unenforcedLimits, runtime } = run.services.engine;
        Object.assign(draft, {
          engine: {
            name,
            description,
            unenforcedLimits,
            runtime: runtime?.name,
            unseen: runtime?.isGvisor ? UNSEEN_UNDER_GVISOR : undefined,
          },
          shard: run.plan.shard,
          checksOff: run.plan.projects.some((project) => run.plan.subjectOf(project).config.checksOff) || undefined,
          unfiltered: run.plan.isUnfiltered || undefined,
        });
        return testPlan(run, draft, destination);
      },
      async ({ subjects, leftOut }) => {
        if (options.review) draft.review = { leftOut };
        await destination?.expect(subjects);
        if (subjects.length > 0) return undefined;
        const shard = options.shard === undefined ? undefined : parseShard(options.shard);
        return conclude({ ...draft, shard: shard && { ...shard, plan: "", projects: 0, dropped: 0 } });
      },
    );
  } catch (error) {
    draft.error = troubleOf(error);
  }
  if (signal.aborted) draft.error = { message: "The run was interrupted.", hint: "Its containers have been removed." };
  // What was found before an interruption stays in the report.
  if (report && signal.aborted) report = { ...report, error: draft.error, ok: false };
  report ??= conclude(draft);
  const exitCode = !signal.aborted
    ? report.exitCode
    : signal.reason === "SIGTERM"
      ? EXIT_CODES.SIGTERM
      : EXIT_CODES.SIGINT;
  return { ...report, exitCode, timings, durationMs: clock.now() };
}

function timeTask(event: RunEvent, timings: Span[], clock: Clock): void {
  if (event.type !== "task") return;
  const span = timings.findLast(({ name }) => name === event.label);
  if (event.state === "started")
    timings.push({
      name: event.label,
      startMs: clock.now(),
      durationMs: 0,
      code: event.code === "building" ? "packing" : event.code,
    });
  else if (span) span.durationMs = clock.now() - span.startMs;
}
