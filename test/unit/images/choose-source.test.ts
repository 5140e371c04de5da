import { expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { PkgtestError } from "../../../src/base/errors.js";
import { withChosenSource } from "../../../src/images/choose-source.js";
import { referenceOf } from "../../../src/images/reference.js";
import { PullError } from "../../../src/images/registry-source.js";
import { folderWith } from "../../support/cli.js";

/** A host without apt, whose container registry refuses a Node for the reason that `refusal` gives. */
function hostWithoutApt(refusal) {
  const notices = [];
  const versions = { "22.9.0": {}, "22.10.0": {}, "22.11.0": {}, "24.0.0": {} };
  const options = {
    source: "auto",
    engine: { images: { transfer: {} } },
    registry: { versions: async () => ({ versions }) },
    environment: readEnvironment({ HOME: folderWith() }),
    emit: ({ message }) => notices.push(message),
  };
  const from = async ({ node }, source) => {
    if (source === "npm") throw new PkgtestError("It needs a Debian host.", "");
    if (refusal(node)) throw new PullError(`node:${node}`, refusal(node), "");
    return { node };
  };
  return { notices, ensure: (node, image) => withChosenSource(from, options)({ node, sandbox: { image } }) };
}

test("a failed pull is tried again by the next run where nothing could stand in", async () => {
  let reason = "toomanyrequests";
  const { ensure } = hostWithoutApt(() => reason);
  await expect(ensure("22.11.0")).rejects.toThrow(/toomanyrequests[\s\S]*Debian/);
  reason = undefined;
  expect(await ensure("22.11.0")).toEqual({ node: "22.11.0" });
});

test.each([
  [undefined, "manifest unknown"],
  ["node:{node}-alpine", "no matching manifest for linux/arm64"],
])("until the newest release has its image %s, the one before is used", async (image, reason) => {
  const { ensure, notices } = hostWithoutApt((node) => node === "22.11.0" && reason);
  expect(await ensure("22.11.0", image)).toEqual({ node: "22.10.0" });
  expect(notices).toEqual([expect.stringMatching(/no node:22.11.0-\w+ yet. Using Node 22.10.0/)]);
});

test("an older release is never replaced", async () => {
  const { ensure } = hostWithoutApt((node) => node === "22.10.0" && "manifest unknown");
  await expect(ensure("22.10.0")).rejects.toThrow("manifest unknown");
});

test("Node 16 is taken on a Debian that still has mirrors", () => {
  expect(referenceOf({ node: "16.20.2", sandbox: {} })).toBe("node:16.20.2-bookworm-slim");
});
