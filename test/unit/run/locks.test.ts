import { expect, test } from "vitest";
import { lockFor } from "../../../src/locks/store.js";
import { folderWith } from "../../support/cli.js";
import { projectOf } from "../../support/trials.js";

const RECORD = { version: 1, requires: {}, chosen: {} };
const stored = (...majors) =>
  folderWith(
    Object.fromEntries(
      majors.flatMap((major) => [
        [`entry0/checks/npm/pkgtestDefault/node${major}/package-lock.json`, `of ${major}`],
        [`entry0/checks/npm/pkgtestDefault/node${major}/pkgtest-lock.json`, RECORD],
      ]),
    ),
  );
const inCi = (node, nodeRole, folder) =>
  lockFor(projectOf("npm", { node, nodeRole, entryIndex: 0 }), folder, false, true);

test("lockfiles that were made for two default Nodes serve the others in CI, and are not written to", () => {
  const folder = stored(18, 26);
  expect(inCi("18.0.0", "lowest", folder)).toMatchObject({ lock: { start: { text: "of 18" } }, hasBorrowedLock: true });
  expect(inCi("24.1.0", "maintained", folder)).toMatchObject({
    lock: { start: { text: "of 26" } },
    hasBorrowedLock: true,
  });
  expect(inCi("26.1.0", undefined, folder).lock.isFrozen).toBe(true);
  expect(() => inCi("24.1.0", undefined, folder)).toThrow("has no lockfile");
  expect(() => inCi("24.1.0", "maintained", stored())).toThrow("has no lockfile");
});
