import { Lock } from "../../locks/lock.js";
import type { Attempt, Project } from "../../model/project.js";
import type { Audit, TestResult } from "../../model/report.js";
import { auditFiles, auditNetwork, auditTree } from "../audit/audit.js";
import { FileAudit } from "../audit/files.js";
import { ProjectLogs } from "../bench/logs.js";
import { type OpenBench, openBench } from "../bench/open.js";
import type { Run } from "../open-run.js";
import type { ProjectRecord } from "../project/record.js";
import { install } from "./install.js";
import { layOut, type NamedSuite } from "./lay-out.js";
import { hasOptionalPeers } from "./peers.js";
import { expectsToolchain, lackedToolchain } from "./toolchain.js";

export interface Installed extends OpenBench {
  attempt: Attempt;
  suites: NamedSuite[];
  files: FileAudit;
  test: TestResult;
}

export interface Installation {
  project: Project;
  run: Run;
  record: ProjectRecord;
  signal: AbortSignal;
  /** Called for each sandbox as it opens. The caller closes the last. */
  onOpen(open: OpenBench): void;
}

/**
 * Installs a project. An install that fails over metadata that was cached before a release, for want of a compiler, or
 * over optional peers that pkgtest chose to add, says nothing about the package. It is tried again in a fresh sandbox.
 */
export async function installProject(installation: Installation): Promise<Installed> {
  const { project, run, record } = installation;
  const logs = await ProjectLogs.open(run.environment.cwd, project.id);
  const toolchain = expectsToolchain(run.plan.subjectOf(project), project.entry.additionalDependencies);
  const lock = lockOf(project, run);
  let attempt: Attempt = lock?.frozenAttempt ?? { toolchain, optionalPeers: true };
  let isRevalidated = false;
  for (;;) {
    const installed = await attemptInstall(installation, attempt, logs, lock);
    const { test, bench } = installed;
    // What a script did on the way is evidence, and a retry must not wipe it.
    const isSuspect = record.result.audit.secretAccess.length + bench.parts.session.secretAccess().length > 0;
    if (test.status === "passed" || isSuspect) return installed;
    const wasStale: boolean = !isRevalidated && (await bench.parts.session.revalidate());
    const next = wasStale ? attempt : !lock?.isFrozen && otherAttempt(installed, record.result.audit, toolchain);
    if (!next) return installed;
    attempt = next;
    isRevalidated ||= wasStale;
    record.result.audit.filesWritten = [];
    auditNetwork(installed, record.result);
    installed.close();
  }
}

function otherAttempt({ attempt, test, packed }: Installed, audit: Audit, toolchain: boolean): Attempt | undefined {
  const ranToItsEnd = !test.timedOut && !test.limit;
  if (!attempt.toolchain && ranToItsEnd && lackedToolchain(test.output, audit.installScripts))
    return { ...attempt, toolchain: true };
  return attempt.optionalPeers && hasOptionalPeers(packed) ? { toolchain, optionalPeers: false } : undefined;
}

/** Starts the sandbox for an attempt, in the image that it needs. */
export async function startSandbox(
  { project, run, record, signal, onOpen }: Installation,
  { toolchain }: Attempt,
  logs: ProjectLogs,
): Promise<OpenBench> {
  const { sandbox } = run.plan.subjectOf(project).config;
  const image = await record.timed("image", () =>
    run.services.images.ensure({ node: project.node, toolchain, sandbox }),
  );
  Object.assign(record.result, { node: image.node, image: { name: image.name, source: image.source } });
  const open = await record.timed("starting", () =>
    openBench({ ...project, node: image.node }, image, { logs, timings: record.result.timings }, run, signal),
  );
  onOpen(open);
  return open;
}

async function attemptInstall(
  installation: Installation,
  attempt: Attempt,
  logs: ProjectLogs,
  lock?: Lock,
): Promise<Installed> {
  const { project, run, record } = installation;
  const open = await startSandbox(installation, attempt, logs);
  const suites = await layOut(open, lock, attempt);
  const files = await FileAudit.begin(open.bench.sandbox);
  record.stage("installing");
  const result = await install(open.bench, project, lock);
  await Promise.all([auditFiles(open, files, "install", record.result), auditTree(open, record.result)]);
  const written = result.status === "passed" && (await lock?.save(attempt));
  if (written) run.emit({ type: "notice", message: `Wrote ${written}` });
  const note =
    attempt.optionalPeers || result.note
      ? result.note
      : "Installed without its optional peers: with them, the install failed.";
  const name = `${project.manager.name} ${project.managerVersion}`;
  return { ...open, attempt, suites, files, test: { suite: "install", name, ...result, note } };
}

function lockOf(project: Project, { plan, options, environment }: Run): Lock | undefined {
  const folder = plan.subjectOf(project).config.locksFolder;
  if (!folder || project.onlyIfInstallScripts) return undefined;
  const { packageName, entryIndex, node } = project;
  const perNode = plan.allProjects.some(
    (other) => other.packageName === packageName && other.entryIndex === entryIndex && other.node !== node,
  );
  return new Lock(project, { folder, update: options.updateLocks ?? false, isCI: environment.isCI, perNode });
}
