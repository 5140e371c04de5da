// Starts the guest in a pod, and tells the end of a sandbox from the loss of one.
import { existsSync } from "node:fs";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import { KB } from "../../../base/units.js";
import { PULSE_MS, SILENCE_MS } from "../../../model/link.js";
import { lostError } from "../../lost.js";
import type { Container } from "../engine.js";
import { statusOf } from "./api.js";
import { type Exec, exec } from "./exec.js";
import { assertIsolated } from "./isolation.js";
import { OWN_FOLDER, type PodPlan } from "./pod.js";
import { whyEnded } from "./pod-status.js";
import { type Cluster, type Pods, PullFailure, ROLE_HINT } from "./pods.js";

/** The guest sees the limit crossed, and names it, before the kernel refuses a fork. */
const SPARE_TASKS = 16;
const LONGEST_FACTS = 16 * KB;
const STATUS_WITHIN_MS = 10_000;

export interface PodContainer extends Container {
  pod: string;
}

/** Runs a script in a pod, once pkgtest's own files, a tar, are in place. */
export async function execWithFiles(
  { api, signal }: Cluster,
  pod: string,
  files: Buffer | undefined,
  script: string,
  args: string[],
): Promise<Exec> {
  const unpack = files ? `mkdir -p ${OWN_FOLDER} && head -c ${files.length} | tar -xmf - -C ${OWN_FOLDER}` : ":";
  const running = await exec(api, pod, ["/bin/sh", "-c", `${unpack} && ${script}`, "sh", ...args]).catch(
    async (error: unknown) => {
      signal.throwIfAborted();
      if (statusOf(error) === 403 && /cannot \w+ resource "pods\/exec"/.test(messageOf(error)) && !api.isRecovering)
        throw new PkgtestError(`The cluster refused a command in a pod: ${messageOf(error)}`, ROLE_HINT);
      throw error instanceof PkgtestError
        ? error
        : lostError(`no command could be started in its pod (${messageOf(error)})`);
    },
  );
  if (files) running.stdio.write(files);
  return running;
}

export async function startGuest(cluster: Cluster, pods: Pods, plan: PodPlan, files?: Buffer): Promise<PodContainer> {
  const missing = plan.mounts.find(({ source }) => !existsSync(source));
  if (missing) throw new PkgtestError(`${missing.source} does not exist.`, "Run again.");
  const { name } = await pods.start(plan).catch((error: unknown) => {
    // The cluster has pulled this image before, or it is ours, so another node may well have it.
    throw error instanceof PullFailure ? lostError(`its node could not pull the image (${error.message})`) : error;
  });
  let guest: Exec | undefined;
  try {
    const { pids, disk } = plan.limits;
    const limits = [pids, pids + SPARE_TASKS, Math.ceil(disk / 256)].map(String);
    guest = await execWithFiles(cluster, name, files, `exec /bin/sh ${OWN_FOLDER}/pod.sh "$@"`, limits);
    const container = containerOver(guest, name, cluster, pods);
    const facts = await firstLine(guest.stdio, cluster.signal);
    if (facts !== undefined) {
      assertIsolated(facts, plan.isForSetup ?? false);
      return { ...container, unmounted: plan.mounts };
    }
    const lost = await container.whyLost();
    if (lost) throw lostError(lost);
    throw new PkgtestError(
      sanitiseLine(
        `pkgtest's guest did not start in the pod: ${guest.stderr().trim().slice(0, 500) || "it gave no reason"}`,
      ),
      "sandbox.image needs Node on its PATH, a shell and tar. Check sandbox.limits too.",
    );
  } catch (error) {
    guest?.stdio.destroy();
    await pods.remove(name);
    throw error;
  }
}

function containerOver(
  guest: Exec,
  name: string,
  cluster: Cluster,
  pods: Pods,
): Required<Omit<PodContainer, "unmounted">> {
  const { api, signal } = cluster;
  let isRemoved = false;
  let lost: string | undefined;

  async function findLoss(): Promise<string | undefined> {
    const ending = guest.ending();
    const isSilent = !ending || "isHungUp" in ending ? guest.silence().ofServer > PULSE_MS * 1.5 : false;
    const trouble = ending && "trouble" in ending ? ending.trouble : isSilent && "it went silent";
    if (trouble) api.noteTrouble();
    const pod = await pods.read(name);
    const ended = pod ? whyEnded(pod) : "its pod was deleted";
    if (ended) return ended;
    if (trouble) return `the connection to its pod broke (${trouble})`;
    // The guest exits with 0 only when its stdin has closed or gone silent.
    if (ending && "exitCode" in ending)
      return ending.exitCode === 0 ? "its pod no longer heard from this machine" : undefined;
    return guest.silence().ofCommand > PULSE_MS * 1.5 && !(await nodeAnswers())
      ? "its node does not answer"
      : undefined;
  }

  /** Where it does, a silent guest was stopped by the code beside it. */
  async function nodeAnswers(): Promise<boolean> {
    const probe = await exec(api, name, ["/bin/sh", "-c", ":"]).catch(() => undefined);
    const ending = await Promise.race([probe?.ended, sleep(STATUS_WITHIN_MS, undefined, { ref: false })]);
    probe?.stdio.destroy();
    // A node that has said that the pod is over answers too, though no command can be started there.
    return (ending !== undefined && "exitCode" in ending) || (await pods.read(name))?.status?.phase !== "Running";
  }

  async function whyLost(): Promise<string | undefined> {
    if (isRemoved || signal.aborted) return undefined;
    lost ??= await findLoss().catch((error: unknown) => `the cluster does not answer (${messageOf(error)})`);
    return lost;
  }

  // The API server keeps a connection open after the node behind it is gone.
  const watch = setInterval(async () => {
    const reason = guest.silence().ofCommand > SILENCE_MS && (await whyLost());
    if (reason) guest.breakOff(reason);
  }, SILENCE_MS / 2).unref();
  void guest.ended.then(() => clearInterval(watch));

  return {
    pod: name,
    stdio: guest.stdio,
    stderr: guest.stderr,
    whyLost,
    async takeLimitHit() {
      // While the guest lives, it reads the kernel's counters itself.
      if (!("exitCode" in (guest.ending() ?? {}))) return undefined;
      for (const end = performance.now() + STATUS_WITHIN_MS; performance.now() < end && !isRemoved; await sleep(200)) {
        const pod = await pods.read(name).catch(() => undefined);
        const { terminated } = pod?.status?.containerStatuses?.[0]?.state ?? {};
        if (!pod || terminated) return terminated?.reason === "OOMKilled" ? "memory" : undefined;
      }
      return undefined;
    },
    remove() {
      isRemoved = true;
      guest.stdio.destroy();
      return pods.remove(name);
    },
  };
}

/** Undefined where the stream ends first. What follows the line stays in the stream. */
function firstLine(stream: Duplex, signal: AbortSignal): Promise<string | undefined> {
  return new Promise((resolve) => {
    let seen = Buffer.alloc(0);
    const finish = (line?: string): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
      stream.off("readable", take).off("end", giveUp);
      resolve(line);
    };
    const giveUp = (): void => finish();
    const take = (): void => {
      seen = Buffer.concat([seen, stream.read() ?? Buffer.alloc(0)]);
      const end = seen.indexOf("\n");
      if (end < 0 && seen.length <= LONGEST_FACTS) return;
      finish(seen.subarray(0, Math.max(end, 0)).toString());
      if (end + 1 < seen.length) stream.unshift(seen.subarray(end + 1));
    };
    const timer = setTimeout(giveUp, SILENCE_MS * 2);
    signal.addEventListener("abort", giveUp);
    stream.on("readable", take).on("end", giveUp);
  });
}
