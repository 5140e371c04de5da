import fs from "node:fs";
import type { Image } from "../../images/image.js";
import { Lock, type Lockfile } from "../../locks/lock.js";
import type { Attempt } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type StepResult, withoutCommand } from "../../model/suite.js";
import { VARIANTS } from "../../model/variants.js";
import { auditFiles, auditNetwork, auditTree } from "../audit/audit.js";
import { behaviourOfInstall } from "../audit/behaviour.js";
import { FileAudit } from "../audit/files.js";
import { layOutOwnTests, layOutRepository } from "../repository/lay-out.js";
import { openTrialSandbox, type TrialSandbox } from "../sandbox/for-trial.js";
import type { ProjectLogs } from "../sandbox/logs.js";
import type { Services } from "../services.js";
import { Choices } from "../trial/choices.js";
import type { ProjectRecord } from "../trial/record.js";
import type { Receipt, Trial } from "../trial/trial.js";
import { type Chooser, chooserFor } from "./dependencies.js";
import { imageFor } from "./image.js";
import { install } from "./install.js";
import { layOut } from "./lay-out.js";
import { wouldHaveOptionalPeers } from "./peers.js";
import { type NamedSuite, planSuites } from "./plan-suites.js";
import { assertManagerLived, nextAttempt } from "./retries.js";

export interface Installed extends TrialSandbox {
  /** Those that are to run. */
  suites: NamedSuite[];
  files: FileAudit;
  test: TestResult;
}

/** Installs one trial's project, and owns the sandbox that it is in. */
export class Installer {
  attempt: Attempt;
  lockfile?: Lockfile;
  readonly #trial: Trial;
  readonly #services: Services;
  readonly #record: ProjectRecord;
  readonly #signal: AbortSignal;
  readonly #choices: Choices;
  readonly #lock?: Lock;
  readonly #chooser: Chooser;
  readonly #metadata = new Map<string, string | null>();
  #logs?: ProjectLogs;
  #open?: TrialSandbox;
  #isCutOff = false;

  constructor(trial: Trial, services: Services, record: ProjectRecord, signal: AbortSignal) {
    const { label, environment, source } = trial;
    this.attempt = environment.attempt;
    this.#trial = trial;
    this.#services = services;
    this.#record = record;
    this.#signal = signal;
    this.#choices = new Choices(services.versions, trial);
    if (source.kind === "fresh" && source.lock)
      this.#lock = new Lock(environment.project.manager.name, source.lock, label.lockfile);
    this.#chooser = chooserFor(this.#choices, this.#lock);
  }

  get learnt(): Omit<Receipt, "key"> {
    return { metadata: [...this.#metadata], versions: this.#choices.asked };
  }

  /** Whether it is a variant with a suite of its own, which finds nothing to test in this release. */
  async hasNothingToTest(): Promise<boolean> {
    const { variant } = this.#trial.environment.project;
    if (!this.#trial.suites.isOptional || !variant || !VARIANTS[variant].suite) return false;
    return (await this.#plan(await this.#image())).length === 0;
  }

  /** Takes as many fresh sandboxes as it needs to rule out what says nothing about the package. */
  async install(): Promise<Installed> {
    const { audit } = this.#record.result;
    for (;;) {
      this.close();
      audit.filesWritten = [];
      const installed = await this.#attemptInstall();
      const { test, session } = installed;
      // What a script did on the way is evidence, and a retry must not wipe it.
      const isSuspect = audit.secretAccess.length + session.secretAccess().length > 0;
      if (test.status === "passed" || isSuspect) return installed;
      const next = nextAttempt(this.#trial, this.attempt, test, audit);
      if (!next) {
        assertManagerLived(test, installed.project, audit);
        return installed;
      }
      this.attempt = next;
    }
  }

  /** Records what the open sandbox did on the network. From then on it reaches nothing, not even the mirror. */
  cutOff(): void {
    if (!this.#open || this.#isCutOff) return;
    auditNetwork(this.#open, this.#record.result);
    for (const [name, checksum] of this.#open.session.metadata()) this.#metadata.set(name, checksum);
    this.#open.session.close();
    this.#isCutOff = true;
  }

  /** Also starts removing it. */
  close(): void {
    this.cutOff();
    this.#open?.close();
    this.#open = undefined;
    this.#isCutOff = false;
  }

  async #attemptInstall(): Promise<Installed> {
    const [trial, record, { attempt }] = [this.#trial, this.#record, this];
    const { source, release } = trial;
    const image = await this.#image();
    const planned = source.archive ? [] : await this.#plan(image);
    const { which } = trial.suites;
    const suites = planned.filter(({ downloads }) => which === "all" || (which === "downloading" && downloads));
    this.#logs ??= await this.#services.logs.open(trial.label.id);
    const parts = {
      image,
      attempt,
      tools: which === "none" ? [] : planned.flatMap(({ tools = [] }) => tools),
      logs: this.#logs,
      timings: record.result.timings,
      choices: this.#choices,
    };
    const open = await record.timed("starting", () => openTrialSandbox(trial, parts, this.#services, this.#signal));
    this.#open = open;

    if (source.archive) await open.sandbox.unpack(SANDBOX_PATHS.scratch, fs.createReadStream(source.archive));
    else if (source.kind === "repository") await layOutRepository(open, source, release, this.#services);
    else if (source.kind === "own-tests") await layOutOwnTests(open, source, this.#services);
    else await layOut(open, { source, release, attempt, suites: planned }, this.#chooser, this.#lock);
    const files = await FileAudit.begin(open.sandbox);
    const { manager, managerVersion } = open.project;
    const installed = (name: string, result: StepResult): Installed => ({
      ...open,
      suites,
      files,
      test: { suite: "install", name, ...result },
    });
    if (source.archive) return installed("as it was kept", withoutCommand(open.steps, "passed"));

    record.stage("installing");
    const result = await install(open, this.#lock);
    await Promise.all([
      auditFiles({ ...open, files }, "install", record.result),
      auditTree(open, release, record.result),
    ]);
    result.behaviour = behaviourOfInstall({ ...open, files }, record.result.audit, result.behaviour);
    if (result.status === "passed") this.lockfile ??= this.#lock?.made(attempt);
    if (!attempt.optionalPeers && (await wouldHaveOptionalPeers(open.project, release, source)))
      result.note ??= "Installed without its optional peers: with them, the install failed.";
    return installed(`${manager.name} ${managerVersion}`, result);
  }

  async #image(): Promise<Image> {
    const environment = { ...this.#trial.environment, attempt: this.attempt };
    const image = await this.#record.timed("image", () => imageFor(environment, this.#services.images));
    Object.assign(this.#record.result, { node: image.node, image: { name: image.name, source: image.source } });
    return image;
  }

  #plan(image: Image): Promise<NamedSuite[]> {
    const { architecture } = this.#services.engine;
    return planSuites(this.#trial, { image, architecture }, this.#choices, this.#chooser);
  }
}
