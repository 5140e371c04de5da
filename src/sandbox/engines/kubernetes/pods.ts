// Every pod that this run creates goes through here, so that each is waited for and none outlives the run.
import { setTimeout as sleep } from "node:timers/promises";
import type { V1Pod } from "@kubernetes/client-node";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import type { KubernetesConfig } from "../../../model/config.js";
import type { Architecture } from "../../../model/names.js";
import { lostError } from "../../lost.js";
import { type Api, ApiError, statusOf } from "./api.js";
import { assertAsAsked } from "./isolation.js";
import { type PodPlan, podFor } from "./pod.js";
import { pullFailureOf, whyEnded, whyWaiting } from "./pod-status.js";

const START_TIMEOUT_MS = 600_000;
const REMOVE_WITHIN_MS = 30_000;
/** Every pod takes a moment, which is not worth a word. */
const QUIET_MS = 5000;
const QUOTA = /exceeded quota|status unknown for quota/;
export const NO_ROOM = "no-room-for-a-pod";
export const ROLE_HINT =
  "Apply templates/kubernetes.yaml from pkgtest's package, which has the namespace and the role that it needs.";

export interface Cluster {
  api: Api;
  config: KubernetesConfig;
  architecture: Architecture;
  /** Aborts when the run ends. */
  signal: AbortSignal;
  /** Says something to the user, unless that was said a moment ago. */
  tell(message: string): void;
}

/** The cluster could not pull a pod's image. */
export class PullFailure extends Error {}

export class Pods {
  readonly #cluster: Cluster;
  /** By name, with the request that creates it. */
  readonly #live = new Map<string, Promise<unknown>>();
  readonly #removals = new Map<string, Promise<void>>();
  /** A pod may wait for as long as others of the run start and end. */
  #progressAt = 0;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  /** Resolves to the pod once it runs. */
  async start(plan: PodPlan): Promise<V1Pod & { name: string }> {
    const { config, architecture } = this.#cluster;
    const wait = this.#waiting();
    for (;;) {
      const asked = podFor(plan, config, architecture);
      const name = String(asked.metadata?.name);
      try {
        await this.#create(asked, wait);
        const pod = await this.#untilRunning(name, wait);
        if (pod) {
          assertAsAsked(asked, pod);
          this.#progressAt = performance.now();
          return { ...pod, name };
        }
      } catch (error) {
        await this.remove(name);
        throw error;
      }
      await this.remove(name, false);
      await sleep(1000, undefined, { signal: this.#cluster.signal });
    }
  }

  /** Undefined where there is no such pod. */
  async read(name: string): Promise<V1Pod | undefined> {
    const { api, signal } = this.#cluster;
    return api
      .persistently(() => api.request<V1Pod>("GET", `${api.pods}/${name}`, undefined, signal), signal)
      .catch((error: unknown) => (statusOf(error) === 404 ? undefined : Promise.reject(error)));
  }

  /** Never rejects. */
  remove(name: string, isProgress = true): Promise<void> {
    const creation = this.#live.get(name);
    if (!creation) return Promise.resolve();
    const removal =
      this.#removals.get(name) ??
      creation
        .then(() => deletePod(this.#cluster.api, name))
        .catch((error: unknown) =>
          this.#cluster.tell(
            `A pod could not be deleted (${messageOf(error)}). It ends by itself, and \`pkgtest clean --engine kubernetes\` removes it.`,
          ),
        )
        .then(() => {
          if (isProgress) this.#progressAt = performance.now();
          this.#live.delete(name);
          this.#removals.delete(name);
        });
    this.#removals.set(name, removal);
    return removal;
  }

  async removeAll(): Promise<void> {
    await Promise.all([...this.#live.keys()].map((name) => this.remove(name)));
  }

  /** The function that it gives is told why a pod still waits, and throws once that has lasted too long. */
  #waiting(): (why: string) => void {
    const { config, tell } = this.#cluster;
    const start = performance.now();
    return (why) => {
      const now = performance.now();
      if (now - Math.max(start, this.#progressAt) > (config.startTimeout ?? START_TIMEOUT_MS)) {
        throw new PkgtestError(
          sanitiseLine(`No pod could start within kubernetes.startTimeout: ${why}`),
          "Make room in the cluster or in the namespace's quota, lower sandbox.limits.memory, or raise kubernetes.startTimeout.",
          { code: NO_ROOM },
        );
      }
      if (now - start > QUIET_MS) tell(`Waiting for a pod: ${why}`);
    };
  }

  async #create(pod: V1Pod, wait: (why: string) => void): Promise<void> {
    const { api, signal } = this.#cluster;
    const name = String(pod.metadata?.name);
    const post = async (): Promise<ApiError | undefined> => {
      signal.throwIfAborted();
      // Without the signal: a request that was broken off may still make its pod, after that has been deleted.
      const creation = api.request("POST", api.pods, pod);
      this.#live.set(
        name,
        creation.catch(() => {}),
      );
      return creation.then(
        () => undefined,
        (error: unknown) => {
          const isToBeRead = error instanceof ApiError && (error.status === 409 || QUOTA.test(error.message));
          return isToBeRead ? error : Promise.reject(error);
        },
      );
    };
    for (;;) {
      const refusal = await api.persistently(post, signal).catch((error: unknown) => Promise.reject(explained(error)));
      // A conflict is an earlier try whose answer was lost, or two pods that counted against a quota at once.
      if (!refusal || (refusal.status === 409 && (await this.read(name)))) return;
      wait(refusal.message.replace(/^pods "[^"]*" is forbidden: /, ""));
      await sleep(1000, undefined, { signal });
    }
  }

  /** Undefined where a node turned it away for want of room, so that another pod should wait in its place. */
  async #untilRunning(name: string, wait: (why: string) => void): Promise<V1Pod | undefined> {
    const { api, signal } = this.#cluster;
    const isSettled = (pod: V1Pod): boolean =>
      pod.status?.phase !== "Pending" || !!whyEnded(pod) || !!pullFailureOf(pod);
    for (;;) {
      let pod = await this.read(name);
      if (pod && !isSettled(pod)) {
        for await (pod of api.changesOf<V1Pod>(name, pod.metadata?.resourceVersion, signal)) if (isSettled(pod)) break;
      }
      if (!pod) throw lostError("its pod was deleted before it started");
      const [ended, failure] = [whyEnded(pod), pullFailureOf(pod)];
      if (failure) throw new PullFailure(failure);
      if (ended && !pod.status?.reason?.startsWith("OutOf")) throw lostError(ended);
      if (!ended && pod.status?.phase === "Running") return pod;
      if (!ended && pod.status?.phase !== "Pending") throw cannotStart(pod);
      wait(ended ?? whyWaiting(pod));
      if (ended) return undefined;
    }
  }
}

export async function deletePod(api: Api, name: string): Promise<void> {
  const signal = AbortSignal.timeout(REMOVE_WITHIN_MS);
  await api
    .persistently(() => api.request("DELETE", `${api.pods}/${name}`, { gracePeriodSeconds: 0 }, signal), signal)
    .catch((error: unknown) => statusOf(error) === 404 || Promise.reject(error));
}

function explained(error: unknown): unknown {
  if (!(error instanceof ApiError)) return error;
  const hints: [RegExp, string][] = [
    [
      /violates PodSecurity/,
      'kubernetes.removeNetwork needs the Pod Security level "privileged". To add to an image, as sandbox.setup does, run `pkgtest image build` once in a namespace of the level "baseline".',
    ],
    [/RuntimeClass/, "Set kubernetes.runtimeClass to one that `kubectl get runtimeclass` lists."],
    [/must specify limits\.cpu/, "The namespace's quota needs sandbox.limits.cpus."],
    [/cannot create|not found/, ROLE_HINT],
  ];
  const hint =
    hints.find(([pattern]) => pattern.test(error.message))?.[1] ??
    "`pkgtest doctor --engine kubernetes` tests the cluster.";
  return new PkgtestError(`The cluster did not create a pod: ${error.message}`, hint);
}

function cannotStart({ status }: V1Pod): PkgtestError {
  const statuses = [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])];
  const { reason, message } = statuses.map(({ state }) => state?.terminated).findLast(Boolean) ?? {};
  return new PkgtestError(
    sanitiseLine(`The pod ended as it started: ${message ?? reason ?? status?.phase}`),
    "sandbox.image needs /bin/sh, mkfifo and tar, and must be for the nodes' architecture.",
  );
}
