// How large the cluster is, from what the user's role may read of its nodes and of the namespace's quotas.
import type { V1Node, V1ResourceQuota, V1RuntimeClass, V1Taint } from "@kubernetes/client-node";
import { groupBy } from "../../../base/lists.js";
import type { Architecture } from "../../../model/names.js";
import type { Capacity } from "../engine.js";
import { REQUESTED_CPUS } from "./pod.js";

const ARCHITECTURES: Record<string, Architecture> = { amd64: "x64", arm64: "arm64" };
const DECIMAL: Record<string, number> = { m: -1, "": 0, k: 1, K: 1, M: 2, G: 3, T: 4, P: 5, E: 6 };

export interface Seen {
  nodes: V1Node[];
  quotas: V1ResourceQuota[];
  runtimeClass?: V1RuntimeClass;
}

export function sizeOf(
  { nodes, quotas, runtimeClass }: Seen,
  wanted?: Architecture,
): { architecture: Architecture; capacity: Capacity } {
  const architectureOf = (node: V1Node): Architecture | undefined =>
    ARCHITECTURES[String(node.metadata?.labels?.["kubernetes.io/arch"])];
  const usable = nodes.filter((node) => architectureOf(node) && takesPods(node, runtimeClass));
  const [[commonest] = []] = groupBy(usable, architectureOf).sort((a, b) => b.length - a.length);
  const architecture = wanted ?? (commonest && architectureOf(commonest)) ?? "x64";
  const sizes = usable
    .filter((node) => architectureOf(node) === architecture)
    .map(({ status }) => status?.allocatable ?? {});
  // With no node to be seen, the role may not list them, or the cluster grows when pods wait.
  const overNodes = (count: (size: Record<string, string>) => number): number =>
    sizes.length > 0 ? sizes.reduce((sum, size) => sum + count(size), 0) : Number.POSITIVE_INFINITY;
  const quota = (...names: string[]): number =>
    Math.min(...quotas.flatMap(({ spec }) => names.flatMap((name) => spec?.hard?.[name] ?? []).map(quantity)));
  const memoryQuota = quota("memory", "requests.memory", "limits.memory");
  const cpus = overNodes(({ cpu }) => quantity(cpu));

  const roomFor = (limit: number): number => {
    const pods = Math.min(
      overNodes(({ memory, pods }) => Math.min(Math.floor(quantity(memory) / limit), quantity(pods))),
      quota("pods", "count/pods"),
      memoryQuota / limit,
      quota("cpu", "requests.cpu") / REQUESTED_CPUS,
    );
    // A project may need a second sandbox while it holds its first, so one place stays free.
    return Math.max(Math.min(Math.round(cpus), Math.floor(pods) - 1), 1);
  };
  const memory = Math.min(
    overNodes((size) => quantity(size.memory)),
    memoryQuota,
  );
  return { architecture, capacity: { cpus, memory, roomFor } };
}

function takesPods({ metadata, spec, status }: V1Node, runtimeClass: V1RuntimeClass | undefined): boolean {
  const { nodeSelector = {}, tolerations = [] } = runtimeClass?.scheduling ?? {};
  const isTolerated = (taint: V1Taint): boolean =>
    taint.effect === "PreferNoSchedule" ||
    tolerations.some(
      ({ key, operator, value }) => (!key || key === taint.key) && (operator === "Exists" || value === taint.value),
    );
  return (
    !spec?.unschedulable &&
    (spec?.taints ?? []).every(isTolerated) &&
    Object.entries({ "kubernetes.io/os": "linux", ...nodeSelector }).every(
      ([key, value]) => metadata?.labels?.[key] === value,
    ) &&
    (status?.conditions ?? []).some((each) => each.type === "Ready" && each.status === "True")
  );
}

/** Such as `1930m`, `16Gi` or `1e3`. */
function quantity(text = "0"): number {
  const [, number = text, prefix = "", binary] = /^(.*?[\d.])([mkKMGTPE]?)(i?)$/.exec(text) ?? [];
  return Number(number) * (binary ? 1024 : 1000) ** (DECIMAL[prefix] ?? 0) || 0;
}
