import os from "node:os";
import { setImmediate as tick } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { createPackQueue } from "../../../src/prepare/pack-queue.js";

test("packs with no scripts run side by side, and one with scripts runs alone, even after a failure", async () => {
  const cores = vi.spyOn(os, "availableParallelism").mockReturnValue(4);
  const queue = createPackQueue();
  cores.mockRestore();
  const events = [];
  const pack = (name) => async () => {
    events.push(`${name} starts`);
    await tick();
    events.push(`${name} ends`);
    if (name === "b") throw new Error("it failed");
  };
  const results = await Promise.allSettled([..."abSTc"].map((name) => queue(/[A-Z]/.test(name), pack(name))));
  expect(events.join(", ")).toBe(
    "a starts, b starts, a ends, b ends, S starts, S ends, T starts, T ends, c starts, c ends",
  );
  expect(results.map(({ status }) => status === "rejected")).toEqual([false, true, false, false, false]);
});
