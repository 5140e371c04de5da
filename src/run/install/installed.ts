import type { Image } from "../../images/image.js";
import { Lock } from "../../locks/lock.js";
import { choiceOf } from "../../model/consumers.js";
import { isGitUrl } from "../../model/git-url.js";
import type { Attempt, Project } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import { VARIANTS } from "../../model/variants.js";
import { auditFiles, auditTree } from "../audit/audit.js";
import { FileAudit } from "../audit/files.js";
import type { Run } from "../open-run.js";
import type { ProjectRecord } from "../project/record.js";
import type { DownstreamProject } from "../repository/downstream.js";
import { limitsForRepository } from "../repository/limits.js";
import { ProjectLogs } from "../sandbox/logs.js";
import { type OpenSandbox, openSandbox } from "../sandbox/open.js";
import { install } from "./install.js";
import { layOut } from "./lay-out.js";
import { type NamedSuite, planSuites } from "./plan-suites.js";
import { assertManagerLived, Retries } from "./retries.js";
import { expectsToolchain } from "./toolchain.js";

export interface Installed extends OpenSandbox {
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
  /** Where the project is an app or a repository, and has files of its own. */
  repository?: DownstreamProject;
  /** Called for each sandbox as it opens. The caller closes the last. */
  onOpen(open: OpenSandbox): void;
  /** Records what the open sandbox did on the network, and closes it. */
  closeSandbox(): void;
}

/**
 * Installs a project, in as many fresh sandboxes as it takes to rule out what says nothing about the package.
 * `earlier` is an install of it whose sandbox has died.
 */
export async function installProject(installation: Installation, earlier?: Installed): Promise<Installed> {
  const { project, run, record } = installation;
  const logs = earlier?.logs ?? (await ProjectLogs.open(run.environment.cwd, project.id));
  const subject = run.plan.subjectOf(project);
  const toolchain =
    isGitUrl(project.entry.downstream?.name ?? "") || expectsToolchain(subject, project.entry.additionalDependencies);
  const lock = lockOf(project, run);
  let attempt: Attempt = earlier?.attempt ??
    lock?.frozenAttempt ?? { toolchain, optionalPeers: wantsOptionalPeers(project) };
  const retries = new Retries({
    toolchain,
    isFrozen: lock?.isFrozen ?? false,
    spareMemory: subject.config.spareMemory,
  });
  for (;;) {
    const { audit } = record.result;
    audit.filesWritten = [];
    const installed = await attemptInstall(installation, attempt, logs, lock);
    const { test, session, packed } = installed;
    // What a script did on the way is evidence, and a retry must not wipe it.
    const isSuspect = audit.secretAccess.length + session.secretAccess().length > 0;
    if (test.status === "passed" || isSuspect) return installed;
    const next = await retries.after({ attempt, test, packed, audit, session });
    if (!next) {
      assertManagerLived(test, project, audit);
      return installed;
    }
    attempt = next;
    installation.closeSandbox();
  }
}

/** The image that an attempt needs. */
export async function imageFor({ project, run, record }: Installation, toolchain: boolean): Promise<Image> {
  const { sandbox } = run.plan.subjectOf(project).config;
  const { checks, checkSettings } = project.entry;
  const { all, named } = choiceOf(checks.includes("consumers") ? checkSettings.consumers : []);
  const ensure = (browser: boolean): Promise<Image> =>
    run.services.images.ensure({ node: project.node, toolchain, sandbox, ...(browser && { browser }) });
  const image = await record.timed("image", () =>
    // Where it was not named, a browser that the image cannot have is a note of the check's.
    all && !named.chromium ? ensure(true).catch(() => ensure(false)) : ensure(named.chromium !== undefined),
  );
  Object.assign(record.result, { node: image.node, image: { name: image.name, source: image.source } });
  return image;
}

export async function startSandbox(
  { project, run, record, signal, onOpen, repository }: Installation,
  { image, memory, logs, suites = [] }: { image: Image; memory?: number; logs: ProjectLogs; suites?: NamedSuite[] },
): Promise<OpenSandbox> {
  const subject = run.plan.subjectOf(project);
  const configured = repository ? limitsForRepository(subject) : subject.config.sandbox.limits;
  const limits = { ...configured, memory: memory ?? configured.memory };
  const tools = suites.flatMap((suite) => suite.tools ?? []);
  const parts = {
    logs,
    timings: record.result.timings,
    limits,
    tools,
    isRepository: repository !== undefined,
  };
  const open = await record.timed("starting", () =>
    openSandbox({ ...project, node: image.node }, image, parts, run, signal),
  );
  onOpen(open);
  return open;
}

/** Whether a variant with a suite of its own finds nothing to test in this package. */
export async function hasNothingToTest(installation: Installation): Promise<boolean> {
  const { project, run } = installation;
  if (!project.variant || !VARIANTS[project.variant].suite) return false;
  return (await planSuites(project, await imageFor(installation, false), run)).length === 0;
}

async function attemptInstall(
  installation: Installation,
  attempt: Attempt,
  logs: ProjectLogs,
  lock?: Lock,
): Promise<Installed> {
  const { project, run, record, repository } = installation;
  const image = await imageFor(installation, attempt.toolchain);
  const suites = repository ? [repository.suite] : await planSuites({ ...project, node: image.node }, image, run, lock);
  const toRun = run.options.installOnly && !run.options.isSync ? [] : suites;
  const open = await startSandbox(installation, { image, memory: attempt.memory, logs, suites: toRun });
  await (repository ? repository.layOut(open) : layOut(open, suites, run, lock, attempt));
  const files = await FileAudit.begin(open.sandbox);
  record.stage("installing");
  const result = await install(open, lock);
  await Promise.all([auditFiles(open, files, "install", record.result), auditTree(open, record.result)]);
  const written = result.status === "passed" && (await lock?.save(attempt));
  if (written) run.emit({ type: "notice", message: `Wrote ${written}` });
  const note =
    attempt.optionalPeers || !wantsOptionalPeers(project) || result.note
      ? result.note
      : "Installed without its optional peers: with them, the install failed.";
  const name = `${project.manager.name} ${project.managerVersion}`;
  return { ...open, attempt, suites, files, test: { suite: "install", name, ...result, note } };
}

function wantsOptionalPeers({ variant }: Project): boolean {
  return (variant && VARIANTS[variant].install.optionalPeers) ?? true;
}

/** A variant has no lockfile, so that one added in a later release needs none in CI. */
export function lockOf(
  project: Project,
  { plan, options, environment }: Pick<Run, "plan" | "options" | "environment">,
): Lock | undefined {
  const folder = plan.subjectOf(project).config.locksFolder;
  if (!folder || project.variant || project.entry.downstream) return undefined;
  const { packageName, entryIndex, node } = project;
  const perNode = plan.allProjects.some(
    (other) => other.packageName === packageName && other.entryIndex === entryIndex && other.node !== node,
  );
  return new Lock(project, { folder, update: options.updateLocks ?? false, isCI: environment.isCI, perNode });
}
