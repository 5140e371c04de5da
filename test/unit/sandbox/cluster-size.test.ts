import { expect, test } from "vitest";
import { GB } from "../../../src/base/units.js";
import { sizeOf } from "../../../src/sandbox/engines/kubernetes/capacity.js";

const node = (cpu, memory, { arch = "amd64", ready = "True", ...spec } = {}) => ({
  metadata: { labels: { "kubernetes.io/arch": arch, "kubernetes.io/os": "linux" } },
  spec,
  status: { allocatable: { cpu, memory, pods: "110" }, conditions: [{ type: "Ready", status: ready }] },
});
const quota = (hard) => [{ spec: { hard } }];
const taints = [{ key: "sandbox", value: "gvisor", effect: "NoSchedule" }];
const large = [node("16", "64Gi")];

test.each([
  ["one for each CPU", { nodes: [node("3920m", "16Gi"), node("4", "16777216Ki")] }, 8],
  ["what fits each node's memory, less one", { nodes: [node("8", "5G"), node("8", "5G")] }, 3],
  [
    "no node that takes no pods",
    {
      nodes: [
        node("2", "64Gi"),
        ...[{ taints }, { ready: "Unknown" }, { unschedulable: true }].map((how) => node("8", "64Gi", how)),
      ],
    },
    2,
  ],
  [
    "a node that the RuntimeClass tolerates",
    {
      nodes: [node("8", "64Gi", { taints })],
      runtimeClass: { scheduling: { tolerations: [{ key: "sandbox", value: "gvisor" }] } },
    },
    8,
  ],
  ["a quota of pods", { nodes: large, quotas: quota({ pods: "5" }) }, 4],
  ["a quota of memory", { nodes: large, quotas: quota({ "limits.memory": "8Gi" }) }, 3],
  ["a quota of CPUs, with no node in sight", { quotas: quota({ "requests.cpu": "3" }) }, 5],
  ["never fewer than one", { nodes: large, quotas: quota({ pods: "1" }) }, 1],
  ["no limit where nothing is known", {}, Number.POSITIVE_INFINITY],
])("the room counts %s", (_, seen, room) => {
  expect(sizeOf({ nodes: [], quotas: [], ...seen }).capacity.roomFor(2 * GB)).toBe(room);
});

test("the architecture is that of most nodes, unless the config names one", () => {
  const seen = { nodes: [node("2", "64Gi"), ...[1, 2].map(() => node("4", "64Gi", { arch: "arm64" }))], quotas: [] };
  expect(sizeOf(seen)).toMatchObject({ architecture: "arm64", capacity: { cpus: 8 } });
  expect(sizeOf(seen, "x64")).toMatchObject({ architecture: "x64", capacity: { cpus: 2 } });
});
