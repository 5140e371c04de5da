// Takes a project's results from an earlier run, where nothing that could change them has changed.
//
// What is kept is what the tests observed. Findings are made from it anew, against the last release as it is now.
import PQueue from "p-queue";
import { memoize } from "../../base/memoize.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult, Report } from "../../model/report.js";
import { type Installation, imageFor } from "../install/installed.js";
import { expectsToolchain } from "../install/toolchain.js";
import { type Entry, keptValue } from "../kept-values.js";
import type { Run } from "../open-run.js";
import type { ProjectRecord } from "../project/record.js";
import { contentsOf, settingsOf } from "./inputs.js";

interface Kept {
  contents: string;
  /** Each package that the project's manager asked about, with the checksum of the answer. */
  metadata: [name: string, checksum: string | null][];
  result: Pick<ProjectResult, "tests" | "audit" | "installed">;
}

/** A project that is being run, and what may be kept of it. */
interface Fresh {
  entry: Entry<Kept>;
  settings: unknown[];
  contents: string;
  record: ProjectRecord;
}

export interface Reuse {
  lookUp(installation: Installation): Promise<boolean>;
  /** Keeps the results that the report found no fault with. */
  keep(results: ProjectResult[], report: Report): Promise<void>;
}

const AT_ONCE = 16;

/** Undefined for a run that is after more than verdicts. */
export function openReuse(run: Run): Reuse | undefined {
  const { reuse, installOnly, updateLocks, preserveResources, iPreserveResources, collectLogFilesOn } = run.options;
  if (!reuse || installOnly || updateLocks || preserveResources || iPreserveResources || collectLogFilesOn)
    return undefined;
  const { registry } = run.services;
  const queue = new PQueue({ concurrency: AT_ONCE });
  const checksumNow = memoize(String, (name: string) => queue.add(() => registry.checksumOf(name, { fresh: true })));
  const fresh = new Map<string, Fresh>();

  async function lookUp(installation: Installation): Promise<boolean> {
    const { project, record } = installation;
    if (!isSealed(project, run)) return false;
    const subject = run.plan.subjectOf(project);
    const image = await imageFor(installation, expectsToolchain(subject, project.entry.additionalDependencies));
    const packed = await (await run.packingOf(subject)).packed;
    const tarballs = [packed, ...packed.siblings].map(({ integrity }) => integrity);
    const settings = settingsOf(project, run);
    const entry = await keptValue<Kept>(run.environment, "results", [tarballs, settings]);
    const kept = await entry.read();
    // Before any version is chosen, so that the choices are made from the registry as it is now.
    const answers = await Promise.all(
      (kept?.metadata ?? []).map(([name, checksum]) =>
        checksumNow(name).then(
          (now) => now === checksum,
          () => false,
        ),
      ),
    );
    const contents = await contentsOf(project, image, run);
    if (!kept || answers.includes(false) || kept.contents !== contents) {
      fresh.set(project.id, { entry, settings, contents, record });
      return false;
    }
    const { tests, ...rest } = kept.result;
    Object.assign(record.result, rest, { reused: true });
    const { startMs, rerun } = record.result;
    for (const test of tests)
      record.add({ ...test, startMs, durationMs: 0, rerun: test.status === "failed" ? rerun : undefined });
    return true;
  }

  async function keep(results: ProjectResult[], { projects, findings }: Report): Promise<void> {
    const faulted = new Set(
      findings.flatMap(({ severity, tests }) => (severity === "error" ? tests.map(({ project }) => project) : [])),
    );
    const passed = new Set(
      projects.filter(({ id, status }) => status === "passed" && !faulted.has(id)).map(({ id }) => id),
    );
    for (const { id, tests, audit, installed, network } of results) {
      const { entry, contents = "", record } = fresh.get(id) ?? {};
      const wasCutShort = tests.some(({ timedOut, limit, endedSandbox }) => timedOut || limit || endedSandbox);
      if (
        !entry ||
        !record ||
        !passed.has(id) ||
        wasCutShort ||
        tests[0]?.status !== "passed" ||
        network.length + audit.secretAccess.length > 0
      )
        continue;
      try {
        const metadata = await Promise.all(
          [...record.metadata].map(
            async ([name, checksum]): Promise<Kept["metadata"][number]> => [
              name,
              checksum === undefined ? await registry.checksumOf(name) : checksum,
            ],
          ),
        );
        await entry.write({
          contents,
          metadata,
          result: { tests: tests.map(({ log: _log, reused: _reused, ...test }) => test), audit, installed },
        });
      } catch {
        // A result that cannot be kept costs only time.
      }
    }
  }
  return { lookUp, keep };
}

/** Whether nothing reaches the project but its files and the registry's mirror. */
function isSealed(project: Project, run: Run): boolean {
  const { secrets, passFiles, ports, network } = run.plan.subjectOf(project).config.sandbox;
  const openings = [secrets, passFiles, ports, network.allow, network.installAllow];
  return !project.entry.downstream && openings.every((list) => list.length === 0);
}
