import { expect, test } from "vitest";
import { machine } from "../../support/config.js";

const USER = `
passEnv = ["A", "B"]
passFiles = ["~/.npmrc"]
[cache.rootfs]
maxSizeMB = 100
[overrides.node]
image = "docker.io/library/node:18-slim"
env = { X = "user", Y = "user" }
ports = [{ host = 1, guest = 1 }]
[overrides.node.network]
hostAccess = true
proxy = { allow = ["user.test"], deny = ["denied.test"] }
`;
const withUser = (files) =>
  machine({ "../home/.silo/silo.toml": USER, "../home/.npmrc": "", ...files }, { A: "a", B: "b", C: "c" });

test("the user's file applies alone, needs no trust, and its image pins a Node", async () => {
  const { sandbox, nodePins, cache } = await withUser({}).load({ trust: "ask" });
  expect(sandbox).toMatchObject({ image: undefined, env: { A: "a", X: "user" }, network: { allow: ["user.test"] } });
  expect(nodePins).toMatchObject([{ spec: "18" }]);
  expect(cache.images).toEqual({ maxSizeMB: 100, maxAgeDays: 60 });
});

test("the project's file merges over it by Silo's rules, and our own goes on top", async () => {
  const node = {
    image: "node:20-alpine",
    env: { Y: "project", Z: "project" },
    ports: [{ host: 2, guest: 3 }],
    network: { proxy: { allow: ["project.test"], installAllow: ["install.test"] } },
  };
  const { load, home } = withUser({
    "../.siloconf": {
      passEnv: ["C", "A"],
      passFiles: [],
      overrides: { node },
      cache: { tools: { maxAgeDays: 0 } },
      mount: { exclude: ["x"] },
    },
    "pkgtest.yaml": { sandbox: { env: { Z: "ours" }, network: { allow: ["ours.test"] } } },
  });
  const { sandbox, nodePins, cache } = await load();
  expect(sandbox).toMatchObject({
    image: "node:{node}-alpine",
    secrets: ["a", "b", "c"],
    env: { X: "user", Y: "project", Z: "ours" },
    npmrcFiles: [`${home}/.npmrc`],
    ports: [{ host: 2, guest: 3 }],
    network: { allow: ["project.test", "ours.test"], deny: [], installAllow: ["install.test"] },
  });
  expect(nodePins).toMatchObject([{ spec: "20" }]);
  expect(cache.images.maxSizeMB).toBe(8192);
  expect(cache.downloads.maxAgeDays).toBeGreaterThan(100_000);
});

test("silo.toml wins over .siloconf, and Python brings its own settings", async () => {
  const { sandbox } = await machine({
    ".siloconf": "passEnv: [HOME]",
    "silo.toml":
      '[overrides.python]\nenv = { PIP = "1" }\nnetwork = { hostAccess = true, proxy = { allow = ["py.test"] } }\n[overrides.rust]\nenv = { R = "1" }',
  }).load();
  expect([sandbox.python, sandbox.env, sandbox.network.allow]).toEqual([true, { PIP: "1" }, ["py.test"]]);
  expect((await machine({ ".siloconf": "tools: [node, python]" }).load()).sandbox.python).toBe(true);
});

test("hosts without hostAccess and keys that Silo lacks are pointed out, and bad values are refused", async () => {
  const { load, notices } = machine({
    ".siloconf": "pasEnv: [A]\noverrides:\n  node:\n    network:\n      proxy: { allow: [a.test] }",
  });
  expect((await load()).sandbox.network.allow).toEqual([]);
  expect(notices).toEqual([
    expect.stringMatching(/:1: .*"passEnv"/),
    expect.stringMatching(/:4: .*without hostAccess/),
  ]);
  const bad = machine({ "silo.toml": '[overrides.node.network.proxy]\n\nallow = ["a b"]' });
  expect(await bad.refusal()).toMatch(/^silo\.toml:3: overrides.node.network.proxy.allow\[0\]: expected a host/);
  expect(await machine({ "silo.toml": "\ntools = [node]" }).refusal()).toMatch(/^silo\.toml:2: this is not valid TOML/);
});

test("a passed file of the project is also in the sandbox's project, as it is in Silo's workspace", async () => {
  const { load, folder } = machine({
    ".siloconf": "passFiles: [conf/tool.ini, .npmrc]",
    "conf/tool.ini": "",
    ".npmrc": "",
  });
  expect((await load()).entries[0].additionalFiles).toEqual([
    { kind: "copy", source: `${folder}/conf/tool.ini`, toDir: "conf" },
  ]);
});
