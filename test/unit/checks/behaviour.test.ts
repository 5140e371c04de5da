import { expect, test } from "vitest";
import { newActions } from "../../../src/checks/behaviour/compare.js";

const actionOf = (line) => {
  const [phase, type, ...target] = line.split(" ");
  return { phase, type, target: target.join(" ") };
};

test.each([
  [false, "load write ~/.cache/tool/1.0.0/a1b2c3", "load write ~/.cache/tool/1.0.1/other"],
  [false, "load write ~/.tool-1.0.0.log", "load write ~/.tool-1.0.1.log"],
  [true, "load write ~/.cache/tool/a", "load write ~/.cache/other/a"],
  [true, "load write ~/.ssh/known_hosts", "load write ~/.ssh/authorized_keys"],
  [false, "load host 0a1b2c3d4e5f6a.stats.test", "load host ffee0011223344.stats.test"],
  [true, "load host api1.stats.test", "load host api2.stats.test"],
  [true, "load host 192.0.2.1", "load host 192.0.2.2"],
  [false, "load program git --version", "load program /usr/bin/git rev-parse"],
  [false, "load program ", "load program git"],
  [true, "load program git", "load program curl"],
  [false, "load read ~/.npmrc", "bin read ~/.npmrc"],
  [true, "bin read ~/.npmrc", "load read ~/.npmrc"],
  [true, "install host cdn.test", "load host cdn.test"],
])("whether it is new is %s where the last release had %j and this one has %j", (expected, before, now) => {
  expect(newActions([actionOf(now)], [actionOf(before)]).length > 0).toBe(expected);
});

test("a host that the config allows is not new", () => {
  expect(newActions([{ ...actionOf("load host cdn.test"), isAllowed: true }], [])).toEqual([]);
});
