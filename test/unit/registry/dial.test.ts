import { EventEmitter } from "node:events";
import { afterEach, expect, test, vi } from "vitest";
import { firstToAnswer } from "../../../src/registry/http/dial.js";

afterEach(() => vi.useRealTimers());

const socket = () => Object.assign(new EventEmitter(), { destroy: vi.fn(), setNoDelay: vi.fn().mockReturnThis() });

test("an address that is slow to answer is not given up when the next is tried", async () => {
  vi.useFakeTimers();
  const [slow, unreachable, silent] = [socket(), socket(), socket()];
  const dialled = firstToAnswer([slow, unreachable, silent].map((each) => () => each));
  vi.advanceTimersByTime(300);
  unreachable.emit("error", new Error("ENETUNREACH"));
  vi.advanceTimersByTime(2000);
  slow.emit("connect");
  expect(await dialled).toBe(slow);
  expect([slow, silent].map(({ destroy }) => destroy.mock.calls.length)).toEqual([0, 1]);
});

test("when every address fails, the first error is given", async () => {
  const all = [socket(), socket()];
  const dialled = firstToAnswer(all.map((each) => () => each));
  for (const [index, each] of all.entries()) each.emit("error", new Error(`refused ${index}`));
  await expect(dialled).rejects.toThrow("refused 0");
});
