// What a pod's status means.
import type { V1ContainerStatus, V1Pod } from "@kubernetes/client-node";

const CANNOT_PULL = ["ErrImagePull", "ImagePullBackOff", "InvalidImageName", "ErrImageNeverPull"];

/** Why the cluster has ended it, or is about to. Undefined where it runs, or its own processes ended it. */
export function whyEnded({ metadata, status }: V1Pod): string | undefined {
  const disruption = status?.conditions?.find((each) => each.type === "DisruptionTarget" && each.status === "True");
  const { reason, message } = status?.reason ? status : (disruption ?? {});
  if (reason) return `the cluster ended its pod (${[reason, message?.trim()].filter(Boolean).join(": ")})`;
  if (metadata?.deletionTimestamp) return "its pod was deleted";
  const isUnknown = /Unknown$/.test(`${status?.containerStatuses?.[0]?.state?.terminated?.reason ?? status?.phase}`);
  return isUnknown ? "its node was lost" : undefined;
}

export function whyWaiting(pod: V1Pod): string {
  const unscheduled = pod.status?.conditions?.find(({ type, status }) => type === "PodScheduled" && status !== "True");
  const { reason, message } =
    statusesOf(pod)
      .map(({ state }) => state?.waiting)
      .find(Boolean) ?? {};
  return (
    unscheduled?.message ??
    message ??
    (reason ? "its node is pulling the image or making the container" : "no node has taken it yet")
  );
}

export function pullFailureOf(pod: V1Pod): string | undefined {
  const waiting = statusesOf(pod)
    .map(({ state }) => state?.waiting)
    .find((each) => CANNOT_PULL.includes(String(each?.reason)));
  return waiting && (waiting.message ?? waiting.reason);
}

function statusesOf({ status }: V1Pod): V1ContainerStatus[] {
  return [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])];
}
