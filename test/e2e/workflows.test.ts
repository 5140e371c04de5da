// The ways in which people build and release: workspaces with changesets, other registries, and a build before the pack.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, writeFiles } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";
import { commit } from "../support/git.js";

const ONE = ["--node", "22", "--pkg-manager", "bun"];

test("a sibling that will not be released is installed as it was published, and the changeset is named", async () => {
  const registry = await fakeRegistry();
  const scope = `@siblings-${randomUUID()}`;
  const core = { name: `${scope}/core`, version: "1.0.0", type: "module" };
  const lib = { ...core, name: `${scope}/lib`, dependencies: { [core.name]: "1.0.0" } };
  await registry.publish(core, { "index.js": "export const old = 1;\n" });
  await registry.publish(lib, { "index.js": "" });
  const folder = folderWith({
    "package.json": { private: true, workspaces: ["*"] },
    ".npmrc": `${scope}:registry=${registry.url}\n`,
    "core/package.json": core,
    "core/index.js": "export const old = 1, gained = 2;\n",
    "lib/package.json": lib,
    "lib/index.js": `export { gained } from "${core.name}";\n`,
  });
  const run = (...released) => {
    writeFiles(folder, { ".changeset/a.md": `---\n${released.map(({ name }) => `"${name}": minor\n`).join("")}---\n` });
    return pkgtest(folder, [...ONE, "--workspace", lib.name, "--trust"]);
  };
  const forgotten = await run(lib);
  expectExit(forgotten, 44);
  expect(forgotten.findings).toMatchObject([
    { kind: "unreleased-sibling", fix: expect.stringContaining(`changeset for ${core.name}`) },
  ]);
  expectExit(await run(lib, core), 0);
  const unplanned = await run();
  expectExit(unplanned, 0);
  expect(unplanned.report.packages[0].bumpNeeded).toBe("minor");
  expect(unplanned.printed.trim()).toMatch(/need at least a minor release$/);
});

test("the last release is on publishConfig's registry, and an accepted break needs no major", async () => {
  const registry = await fakeRegistry();
  const name = `@elsewhere-${randomUUID()}/lib`;
  await registry.publish({ name, version: "3.0.0" });
  const manifest = { name, version: "0.0.0-development", publishConfig: { registry: registry.url } };
  const folder = folderWith({ "package.json": manifest, "index.js": "" });
  const run = await pkgtest(folder, ONE);
  expect(run.report.packages[0]).toMatchObject({ comparedWith: { version: "3.0.0" }, bumpNeeded: "major" });
  expect(run.printed.trim()).toMatch(/need a major release$/);

  expectExit(await command(folder, run.findings[0].accept.split(" ").slice(1)), 0);
  expect(fs.readFileSync(path.join(folder, "pkgtest.yaml"), "utf8")).toMatch(/# breaking change: .* exports ok/);
  const accepted = await pkgtest(folder, ONE);
  expect(accepted.findings).toEqual([]);
  expect(accepted.printed).toMatch(/1 accepted.* a patch release/);
});

test("a build is shown, and reused until a source, its output or a variable changes", async () => {
  const counter = path.join(folderWith({ count: "" }), "count");
  const folder = folderWith({
    "package.json": { private: true },
    ".gitignore": "out\n",
    "manifest.json": { name: "sample-pkg", version: "1.0.0" },
    "index.js": "",
    "pkgtest.yaml": {
      pack: {
        from: "out",
        build: `printf x >>${counter} && mkdir -p out && cp index.js out && cp manifest.json out/package.json`,
      },
    },
  });
  commit(folder);
  const run = async (env) => {
    const { code, printed, projects } = await pkgtest(folder, ONE, { PKGTEST_REUSE: "true", ...env });
    expect(
      projects.map((project) => project.package),
      printed,
    ).toEqual(["sample-pkg"]);
    return [code, fs.readFileSync(counter, "utf8").length, /Building .*: printf/.test(printed)];
  };
  expect(await run()).toEqual([0, 1, true]);
  expect(await run()).toEqual([0, 1, false]);
  expect(await run({ NODE_ENV: "other" })).toEqual([0, 2, true]);
  writeFiles(folder, { "out/extra.js": "" });
  expect(await run({ NODE_ENV: "other" })).toEqual([0, 3, true]);
  writeFiles(folder, { "index.js": "throw 1;" });
  expect(await run({ NODE_ENV: "other" })).toEqual([44, 4, true]);
});
