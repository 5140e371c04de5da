import { describe, expect, test } from "vitest";
import { watchLimits, watchPressure } from "../../../src/guest/limits.js";
import { folderWith, writeFiles } from "../../support/cli.js";

/** The kernel's files, as a sandbox sees them under each version of cgroups. */
const KERNELS = {
  v2: ({ kills = 0, used = 300, forks = 0, faults = 0, droppable = 20 }) => ({
    "sys/fs/cgroup/memory.events": `low 0\nhigh 0\nmax ${used === 1000 ? 9 : 0}\noom 0\noom_kill ${kills}\n`,
    "sys/fs/cgroup/memory.max": "1000\n",
    "sys/fs/cgroup/memory.peak": `${used}\n`,
    "sys/fs/cgroup/memory.current": `${used}\n`,
    "sys/fs/cgroup/memory.stat": `inactive_file ${droppable}\nactive_file 0\npgmajfault ${faults}\n`,
    "sys/fs/cgroup/pids.events": `max ${forks}\n`,
  }),
  v1: ({ kills = 0, used = 300, forks = 0, faults = 0, droppable = 20 }) => ({
    "sys/fs/cgroup/memory/memory.oom_control": `oom_kill_disable 0\nunder_oom 0\noom_kill ${kills}\n`,
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": `${used}\n`,
    "sys/fs/cgroup/memory/memory.max_usage_in_bytes": `${used}\n`,
    "sys/fs/cgroup/memory/memory.stat": `pgmajfault ${faults}\ninactive_file ${droppable}\nactive_file 0\n`,
    "sys/fs/cgroup/pids/pids.events": `max ${forks}\n`,
  }),
};

describe.each(Object.entries(KERNELS))("cgroup %s", (_, filesOf) => {
  function after(watch, counters) {
    const root = folderWith({ ...filesOf({}), "proc/vmstat": "oom_kill 0\n" });
    const ask = watch(root);
    writeFiles(root, { ...filesOf(counters), "proc/vmstat": "oom_kill 5\n" });
    return ask();
  }

  test.each([
    [{ kills: 1, used: 1000 }, { limit: "memory" }],
    [{ kills: 1, used: 990 }, { limit: "memory" }],
    [{ kills: 1 }, { engineOutOfMemory: true }],
    [{ forks: 1 }, { limit: "pids" }],
    [{ used: 1000 }, undefined],
  ])("the counters %j mean %j", (counters, hit) => expect(after(watchLimits, counters)).toEqual(hit));

  test("memory is short only while the kernel reloads pages and has little left to drop", () => {
    expect(after(watchPressure, { used: 1000, faults: 9 })).toBe("memory");
    expect(after(watchPressure, { used: 1000, faults: 9, droppable: 500 })).not.toBe("memory");
    expect(after(watchPressure, { used: 1000 })).not.toBe("memory");
  });
});

test("without a cgroup, a command that was killed as the machine ran out of memory is not to blame", () => {
  const root = folderWith({ "proc/vmstat": "oom_kill 3\n" });
  const hitSince = watchLimits(root);
  expect(hitSince(137)?.engineOutOfMemory).toBeUndefined();
  writeFiles(root, { "proc/vmstat": "oom_kill 4\n" });
  expect(hitSince(137)).toEqual({ engineOutOfMemory: true });
  expect(hitSince(0)).toBeUndefined();
});
