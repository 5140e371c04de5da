// A pod ends by itself when its run is gone, and its record stays in the cluster until it is deleted.
import type { V1Pod, V1PodList } from "@kubernetes/client-node";
import { livenessOf } from "../owner.js";
import type { Api } from "./api.js";
import { OUR_LABEL, OWNER } from "./pod.js";

/** A live run on another machine reads an ended pod's status well within this, and waits less for one to start. */
export const SWEEP_AFTER_MS = 10 * 60 * 1000;
const PENDING_MS = 60 * 60 * 1000;

/** `endedForMs` is how long ago a pod of a run on another machine must have ended. */
export async function leftoverPods(api: Api, endedForMs: number): Promise<string[]> {
  const selector = encodeURIComponent(OUR_LABEL.join("="));
  const { items } = await api.request<V1PodList>("GET", `${api.pods}?labelSelector=${selector}`);
  return items.filter((pod) => isLeftOver(pod, endedForMs)).map(({ metadata }) => String(metadata?.name));
}

export function isLeftOver({ metadata, status }: V1Pod, endedForMs: number, now = Date.now()): boolean {
  const owner = metadata?.annotations?.[OWNER];
  if (!owner) return false;
  const liveness = livenessOf(owner);
  if (liveness !== "unknown") return liveness === "dead";
  const since = (time: unknown): number => now - Date.parse(String(time ?? metadata?.creationTimestamp));
  if (status?.phase === "Pending") return since(undefined) > PENDING_MS;
  return (
    status?.phase !== "Running" && since(status?.containerStatuses?.[0]?.state?.terminated?.finishedAt) >= endedForMs
  );
}
