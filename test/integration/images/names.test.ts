import { expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { openImages } from "../../../src/images/open.js";
import { folderWith } from "../../support/cli.js";
import { sandboxConfig } from "../../support/engines.js";

/** Ensures an image in an engine that has the base and whatever `built` names, and gives what it was asked and made. */
async function ensure(built, projectSource = "", cache = folderWith()) {
  const asked = [];
  const images = {
    async idOf(name) {
      asked.push(name);
      return built.has(name) || name.includes(":base-") ? name : undefined;
    },
    build: async (name) => built.add(name),
    readFile: async () => "node v22.1.0\n",
  };
  const registry = {
    projectSource: () => projectSource,
    versions: async () => ({ versions: { "1.0.0": { node: ">=18" } } }),
    tarball: async () => import.meta.filename,
  };
  const environment = readEnvironment({ PKGTEST_CACHE_DIR: cache });
  const options = {
    engine: { name: "docker", architecture: "x64", images },
    source: "npm",
    registry,
    environment,
    emit() {},
  };
  const { name } = await openImages(options).ensure({ node: "22.1.0", toolchain: false, sandbox: sandboxConfig() });
  return { name, asked };
}

test("an image that is there costs one question", async () => {
  const built = new Set();
  const { name } = await ensure(built);
  expect(await ensure(built)).toEqual({ name, asked: [name] });
});

test("a project's own registry never makes the image that others get, but its project may use theirs", async () => {
  const built = new Set();
  const own = await ensure(built, "http://project.test/");
  const shared = await ensure(built);
  expect(shared.name).not.toBe(own.name);
  expect(own.asked.filter((name) => name.includes(":base-") && shared.asked.includes(name))).toEqual([]);
  expect((await ensure(built, "http://other.test/")).name).toBe(shared.name);
});
