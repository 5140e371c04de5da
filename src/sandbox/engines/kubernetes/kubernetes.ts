import { setMaxListeners } from "node:events";
import path from "node:path";
import type { V1NodeList, V1ResourceQuotaList, V1RuntimeClass } from "@kubernetes/client-node";
import type { Environment } from "../../../base/environment.js";
import { codeOf, messageOf, PkgtestError } from "../../../base/errors.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import { sha256 } from "../../../base/sha256.js";
import type { KubernetesConfig } from "../../../model/config.js";
import type { Emit } from "../../../model/events.js";
import type { Engine } from "../engine.js";
import { namesGvisor } from "../gvisor.js";
import { Api, ApiError, statusOf } from "./api.js";
import { sizeOf } from "./capacity.js";
import { ImageRecords } from "./image-records.js";
import { openImageStore } from "./image-store.js";
import { NOT_ISOLATED } from "./isolation.js";
import { findAccess } from "./kubeconfig.js";
import { leftoverPods, SWEEP_AFTER_MS } from "./leftovers.js";
import { deletePod, NO_ROOM, Pods, ROLE_HINT } from "./pods.js";
import { Repository } from "./repository.js";

const REPEAT_AFTER_MS = 60_000;
/** Enough to fill one host's pipe many times over. */
const MOST_NODES = 100;

export interface KubernetesOptions {
  environment: Environment;
  emit: Emit;
  signal?: AbortSignal;
}

/** A pod for each sandbox. */
export async function openKubernetes(config: KubernetesConfig, options: KubernetesOptions): Promise<Engine> {
  const { environment, emit } = options;
  const closing = new AbortController();
  const signal = AbortSignal.any([closing.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  const toldAt = new Map<string, number>();
  const tell = (message: string): void => {
    if (performance.now() - (toldAt.get(message) ?? Number.NEGATIVE_INFINITY) < REPEAT_AFTER_MS) return;
    toldAt.set(message, performance.now());
    emit({ type: "notice", message: sanitiseLine(message) });
  };

  const access = findAccess(config, environment);
  const api = new Api(access, tell);
  const get = <Value>(target: string): Promise<Value> => api.request("GET", target, undefined, signal);
  // The least role need not show these.
  const ifAllowed = <Value>(target: string): Promise<Value | undefined> => get<Value>(target).catch(() => undefined);
  const [{ gitVersion }, nodes, quotas, runtimeClass] = await Promise.all([
    get<{ gitVersion: string }>("/version"),
    ifAllowed<V1NodeList>(`/api/v1/nodes?limit=${MOST_NODES}`),
    ifAllowed<V1ResourceQuotaList>(api.pods.replace(/pods$/, "resourcequotas")),
    config.runtimeClass
      ? ifAllowed<V1RuntimeClass>(`/apis/node.k8s.io/v1/runtimeclasses/${config.runtimeClass}`)
      : undefined,
    get(`${api.pods}?limit=1`),
  ]).catch((error: unknown) => {
    if (!(error instanceof ApiError)) throw error;
    const hint =
      statusOf(error) === 403 ? ROLE_HINT : `Check that \`kubectl get pods --namespace ${access.namespace}\` works.`;
    throw new PkgtestError(`${access.origin}: ${error.message}`, hint);
  });
  const { architecture, capacity } = sizeOf(
    { nodes: nodes?.items ?? [], quotas: quotas?.items ?? [], runtimeClass },
    config.architecture,
  );

  const cluster = { api, config, architecture, signal, tell };
  const pods = new Pods(cluster);
  const { imageRepository } = config;
  const place = sha256(JSON.stringify([access.server, imageRepository, architecture]), 16);
  const records = new ImageRecords(path.join(environment.cacheFolder, "engines", "kubernetes", place));
  const repository = imageRepository ? new Repository(imageRepository, architecture, environment, signal) : undefined;
  const images = openImageStore(cluster, pods, records, repository);
  /** A pod that is not isolated, or that never found room, answers for the next ones too. */
  let refusal: unknown;

  return {
    name: "kubernetes",
    description: sanitiseLine(
      `Kubernetes ${gitVersion.replace(/^v/, "")} (${access.origin}, namespace ${access.namespace})`,
    ),
    architecture,
    capacity,
    unenforcedLimits: [],
    runtime: config.runtimeClass
      ? { name: config.runtimeClass, isGvisor: namesGvisor(runtimeClass?.handler ?? config.runtimeClass) }
      : undefined,
    images,
    async start(spec) {
      if (refusal) throw refusal;
      return images.start(spec).catch((error: unknown) => {
        if (codeOf(error) === NOT_ISOLATED || codeOf(error) === NO_ROOM) refusal = error;
        if (error instanceof PkgtestError) throw error;
        const hint = "`pkgtest doctor --engine kubernetes` tests the cluster.";
        throw new PkgtestError(`Kubernetes could not start a sandbox: ${messageOf(error)}`, hint, { cause: error });
      });
    },
    async sweep() {
      // What cannot be swept now is the next run's to sweep.
      const names = await leftoverPods(api, SWEEP_AFTER_MS).catch(() => []);
      await Promise.allSettled(names.map((name) => deletePod(api, name)));
    },
    leftovers: async () =>
      (await leftoverPods(api, 0)).map((name) => ({ name: `the pod ${name}`, remove: () => deletePod(api, name) })),
    close() {
      closing.abort();
      return pods.removeAll();
    },
  };
}
