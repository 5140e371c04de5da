import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test, vi } from "vitest";
import { GB } from "../../../src/base/units.js";
import { openSlots } from "../../../src/run/slots.js";
import { ENGINE_OUT_OF_MEMORY } from "../../../src/sandbox/engine-memory.js";
import { SANDBOX_LOST } from "../../../src/sandbox/lost.js";

beforeAll(() => {
  const cpus = vi.spyOn(os, "availableParallelism").mockReturnValue(8);
  return () => cpus.mockRestore();
});

/** Runs eight projects on an engine that runs out of memory when more than `room` of them run at once. */
async function runOn(capacity, { parallel, room = 8, secretAccess = [], code = ENGINE_OUT_OF_MEMORY } = {}) {
  const notices = [];
  const demand = { parallel, memoryLimits: Array(8).fill(2 * GB) };
  const slots = openSlots(capacity, demand, ({ message }) => notices.push(message));
  let [running, most, starts] = [0, 0, 0];
  const project = async (id) => {
    starts++;
    most = Math.max(most, ++running);
    const error = running > room ? { code } : undefined;
    await sleep(1);
    running--;
    return { result: { id, error, audit: { secretAccess } } };
  };
  const results = await Promise.all(demand.memoryLimits.map((_, id) => slots.run(() => project(id))));
  return { most, starts, notices, errors: results.filter(({ result }) => result.error).length };
}

test.each([
  [16, 64, 8, []],
  [2, 64, 2, []],
  [8, 7.7, 3, [expect.stringContaining("7.7 GB of memory, so projects run 3 at a time")]],
  [2, 1, 1, [expect.stringContaining("1 at a time")]],
])("an engine with %d CPUs and %d GB runs %d projects at a time", async (cpus, gigabytes, most, notices) => {
  expect(await runOn({ cpus, memory: gigabytes * GB })).toEqual({ most, notices, starts: 8, errors: 0 });
});

test("--parallel is obeyed until the engine runs out of memory, and then the run slows down", async () => {
  const run = await runOn({ cpus: 1, memory: GB }, { parallel: 8, room: 1 });
  expect(run).toMatchObject({ most: 8, errors: 0 });
  expect(run.notices.at(-1)).toContain("projects now run 1 at a time");
});

test("a project that does not fit even alone is not tried again", async () => {
  expect(await runOn({ cpus: 1, memory: GB }, { room: 0 })).toMatchObject({ starts: 8, errors: 8 });
});

test("nor is one that touched a decoy", async () => {
  const run = await runOn({ cpus: 1, memory: GB }, { parallel: 8, room: 1, secretAccess: [{}] });
  expect(run).toMatchObject({ starts: 8, errors: 7 });
});

test.each([
  [3, undefined, 3],
  [3, 2, 2],
  [3, 6, 3],
  [Number.POSITIVE_INFINITY, 6, 6],
])("a cluster with room for %d, under --parallel %s, runs %d at a time", async (room, parallel, most) => {
  expect(await runOn({ cpus: 1, memory: GB, roomFor: () => room }, { parallel })).toMatchObject({ most });
});

test("a project whose sandbox is lost starts again three times, and is then pkgtest's trouble", async () => {
  expect(await runOn({ cpus: 1, memory: GB }, { room: 0, code: SANDBOX_LOST })).toMatchObject({
    starts: 32,
    errors: 8,
  });
});
