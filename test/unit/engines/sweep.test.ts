import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { isAbandoned } from "../../../src/sandbox/engines/docker/sweep.js";
import { ownerName } from "../../../src/sandbox/engines/owner.js";

const DAY = 24 * 60 * 60 * 1000;

test("a container is abandoned once its run has ended, and never before", async () => {
  const run = spawn("sleep", ["60"]);
  const owner = ownerName(run.pid);
  expect(isAbandoned(owner, "created", DAY)).toBe(false);
  run.kill();
  await once(run, "exit");
  expect(isAbandoned(owner, "running", 0)).toBe(true);
});

test("a newer process with a dead run's id does not keep its containers", () => {
  expect(isAbandoned(ownerName().replace(/\d+$/, "1"), "created", 0)).toBe(true);
});

test("another machine's container goes only after it has long stood still", () => {
  const stranger = "0123456789ab-1-1";
  const verdicts = [
    isAbandoned(stranger, "running", DAY),
    isAbandoned(stranger, "created", 60_000),
    isAbandoned(stranger, "created", DAY),
  ];
  expect(verdicts).toEqual([false, false, true]);
  expect(isAbandoned("", "exited", DAY)).toBe(false);
});
