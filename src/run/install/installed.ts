import { Lock } from "../../locks/lock.js";
import type { Attempt, Project } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import { auditFiles, auditNetwork, auditTree } from "../audit/audit.js";
import { FileAudit } from "../audit/files.js";
import { ProjectLogs } from "../bench/logs.js";
import { type OpenBench, openBench } from "../bench/open.js";
import type { Run } from "../open-run.js";
import type { ProjectRecord } from "../project/record.js";
import { install } from "./install.js";
import { layOut, type NamedSuite } from "./lay-out.js";
import { assertManagerLived, Retries } from "./retries.js";
import { expectsToolchain } from "./toolchain.js";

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

/** Installs a project, in as many fresh sandboxes as it takes to rule out what says nothing about the package. */
export async function installProject(installation: Installation): Promise<Installed> {
  const { project, run, record } = installation;
  const logs = await ProjectLogs.open(run.environment.cwd, project.id);
  const subject = run.plan.subjectOf(project);
  const toolchain = expectsToolchain(subject, project.entry.additionalDependencies);
  const lock = lockOf(project, run);
  let attempt: Attempt = lock?.frozenAttempt ?? { toolchain, optionalPeers: true };
  const retries = new Retries({
    toolchain,
    isFrozen: lock?.isFrozen ?? false,
    spareMemory: subject.config.spareMemory,
  });
  for (;;) {
    const installed = await attemptInstall(installation, attempt, logs, lock);
    const { test, bench, packed } = installed;
    const { audit } = record.result;
    // What a script did on the way is evidence, and a retry must not wipe it.
    const isSuspect = audit.secretAccess.length + bench.parts.session.secretAccess().length > 0;
    if (test.status === "passed" || isSuspect) return installed;
    const next = await retries.after({ attempt, test, packed, audit, session: bench.parts.session });
    if (!next) {
      assertManagerLived(test, project, audit);
      return installed;
    }
    attempt = next;
    audit.filesWritten = [];
    auditNetwork(installed, record.result);
    installed.close();
  }
}

/** Starts the sandbox for an attempt, in the image that it needs. */
export async function startSandbox(
  { project, run, record, signal, onOpen }: Installation,
  { toolchain, memory }: Attempt,
  logs: ProjectLogs,
): Promise<OpenBench> {
  const { sandbox } = run.plan.subjectOf(project).config;
  const image = await record.timed("image", () =>
    run.services.images.ensure({ node: project.node, toolchain, sandbox }),
  );
  Object.assign(record.result, { node: image.node, image: { name: image.name, source: image.source } });
  const limits = { ...sandbox.limits, memory: memory ?? sandbox.limits.memory };
  const open = await record.timed("starting", () =>
    openBench({ ...project, node: image.node }, image, { logs, timings: record.result.timings, limits }, run, signal),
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
