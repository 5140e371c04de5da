import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { revokeProject, trustProject } from "../../../src/config/trust/project.js";
import { MANIFEST, machine } from "../../support/config.js";

const ASK = { trust: "ask" };
const ours = (config) => ({ "pkgtest.yaml": config });
const sandbox = (settings) => ours({ sandbox: settings });
const mise = (text, files = {}) => ({ ...ours({ mise: { env: true } }), "mise.toml": `[env]\n${text}`, ...files });
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

function withLinks(files, links = {}) {
  const made = machine({ "../home/secret.txt": "A=1", "inside/.keep": "", ...files }, { HOST: "host-value" });
  for (const [name, target] of Object.entries(links))
    fs.symlinkSync(path.join(made.top, target), path.join(made.folder, name));
  return made;
}

test.each([
  ["pass your variable HOST", sandbox({ passEnv: "HOST" })],
  ["home/secret.txt", sandbox({ passFiles: "~/secret.txt" })],
  ["reach a.test", sandbox({ network: { allow: "a.test" } })],
  ["reach a.test while installing", sandbox({ network: { installAllow: "a.test" } })],
  ["private address", sandbox({ network: { allowPrivate: "a.test" } })],
  ["tunnels to the registry", sandbox({ network: { allowRegistryTunnel: true } })],
  ["cluster with kubernetes.context: prod", ours({ kubernetes: { context: "prod" } })],
  ["kubernetes.imageRepository", ours({ kubernetes: { imageRepository: "images.test/a" } })],
  ["the container runtime runc", sandbox({ runtime: "runc" })],
  ["forward your port 3000", sandbox({ ports: 3000 })],
  ["pkgtest.local.yaml", { "pkgtest.local.yaml": { sandbox: { passEnv: "HOST" } } }],
  [".siloconf", { ".siloconf": { overrides: { node: { passEnv: ["A"] } } } }],
  ["set mise's variable A", mise("A = 1")],
  ["let mise read your variable HOST", mise('_.file = ".env"', { ".env": "A=${HOST}" })],
  ["have mise evaluate _.source", mise('_.source = "x.sh"')],
  ["secret.txt, outside the project", mise('_.file = "~/secret.txt"')],
  ["set mise's variable G", mise("", { "../home/.config/mise/config.toml": "env.G = 1" })],
  [
    "set mise's variable A",
    { "../home/.config/pkgtest/pkgtest.yaml": "mise: { env: true }", "mise.toml": "env.A = 1" },
  ],
  ["secret.txt, outside the project", ours({ additionalFiles: ["../home/secret.txt"] })],
  ["secret.txt, outside the project", ours({ additionalFiles: ["inside"] }), { "inside/link": "home/secret.txt" }],
  ["secret.txt, outside the project", ours({ rootDir: "../home", entries: [{ fileTests: { testMatch: "*.txt" } }] })],
  ["secret.txt, outside the project", ours({ entries: [{ fileTests: { testMatch: "../home/*.txt" } }] })],
  [
    "secret.txt, outside the project",
    ours({ entries: [{ fileTests: { testMatch: "inside/*" } }] }),
    { "inside/a.js": "home/secret.txt" },
  ],
  [
    "secret.txt, outside the project",
    { "../home/.silo/siloconf": "passFiles: [.pypirc]" },
    { ".pypirc": "home/secret.txt" },
  ],
  ["home, outside the project", ours({ rootDir: "~" })],
  ["write ", ours({ locks: { folder: "../home" } })],
  ["write ", ours({ locks: true }), { lockfiles: "home/not-there-yet" }],
])("needs trust: %s (%#)", async (asked, files, links) => {
  const { refusal, request, load } = withLinks(files, links);
  const message = await refusal(ASK);
  expect(message).toContain(asked);
  expect(message).toContain("pkgtest trust");
  expect(message).not.toContain("host-value");
  await load({ trust: "not-needed" });
  expect(await trustProject(request())).toContain(asked);
  // mise is not on this machine's PATH, which is the next thing that its code needs.
  await load(ASK).catch((error) => expect(error.message).toMatch(/no mise on PATH/));
});

test.each([
  ["literal variables", { ...sandbox({ env: { A: 1 } }), ".siloconf": { overrides: { node: { env: { B: "1" } } } } }],
  ["narrowing", sandbox({ setup: "true", limits: { memory: "1g" }, network: { deny: "*", onBlocked: "fail" } })],
  [
    "the user's own file",
    { "../home/.config/pkgtest/pkgtest.yaml": { sandbox: { passEnv: "HOST", passFiles: "~/secret.txt" } } },
  ],
  [
    "what the user allows already",
    { "../home/.config/pkgtest/pkgtest.yaml": { sandbox: { passEnv: "HOST" } }, ...sandbox({ passEnv: "HOST" }) },
  ],
  [
    "files and links inside the project",
    ours({ locks: true, additionalFiles: ["inside"] }),
    { "inside/loop": "project" },
  ],
  ["an .npmrc, and mise's [env] when it is off", { ".npmrc": "fund=false", "mise.toml": "env.A = 1" }],
])("needs none: %s", async (_, files, links) => {
  const { request, load } = withLinks(files, links);
  await load(ASK);
  expect(await trustProject(request())).toMatch(/nothing to trust/);
});

test("trust covers what was shown, and no more", async () => {
  const granted = { passEnv: ["A"], network: { allow: ["*.a.test"], deny: ["b.a.test"] } };
  const { load, refusal, request, write } = machine(sandbox(granted));
  await load({ ...ASK, env: { CI: "true" } });
  await load({ trust: "granted" });
  expect(await refusal(ASK)).toMatch(/not trusted/);
  await trustProject(request());

  write(ours({ node: 22, sandbox: { passEnv: ["A"] } }));
  await load(ASK);
  for (const wider of [{ passEnv: ["A", "B"] }, { network: { allow: ["*.a.test"] } }]) {
    write(sandbox({ ...granted, ...wider }));
    expect(await refusal(ASK)).toMatch(/not trusted/);
  }
  write(sandbox({ network: { allow: ["c.test"] } }));
  await trustProject(request());
  write(sandbox({ passEnv: ["A"], network: { allow: ["c.test"] } }));
  expect(await refusal(ASK)).toMatch(/not trusted/);

  write({ ...sandbox(granted), "../copy/pkgtest.yaml": { sandbox: granted } });
  await load(ASK);
  expect(await refusal({ ...ASK, at: "../copy" })).toMatch(/not trusted/);
  expect(await revokeProject(request())).toMatch(/no longer trusted/);
  expect(await refusal(ASK)).toMatch(/not trusted/);
});

test("one command at a workspace's root trusts every member", async () => {
  const { load, request } = machine({
    "package.json": { workspaces: ["a", "b"] },
    ...sandbox({ passEnv: "ROOT" }),
    "a/package.json": MANIFEST,
    "b/package.json": MANIFEST,
    "b/pkgtest.yaml": { sandbox: { passEnv: "B" } },
  });
  expect((await trustProject(request())).match(/variable \w+/g)).toEqual(["variable ROOT", "variable B"]);
  for (const at of ["a", "b"]) await load({ ...ASK, at });
});

test("a workspace's root is trusted too when it is published, and a refusal gives the exact command", async () => {
  const { load, refusal, request } = machine({
    "package.json": { ...MANIFEST, workspaces: ["a b"] },
    ...sandbox({ passEnv: "ROOT" }),
    "a b/package.json": MANIFEST,
    "a b/pkgtest.yaml": { sandbox: { passEnv: [] } },
    "other.yaml": { sandbox: { passEnv: "OTHER" } },
  });
  await trustProject(request());
  await load(ASK);
  const member = { ...ASK, folder: request({ at: "a b" }).folder, configPath: "other.yaml" };
  expect(await refusal(member)).toContain("pkgtest trust --package 'a b' --config other.yaml");
});

test("a record of version 1 stays valid, a damaged one grants nothing, and a newer one is refused", async () => {
  const { load, refusal, write, folder } = machine(sandbox({ passEnv: "A" }));
  const record = `../home/.local/state/pkgtest/trust/${sha256(folder)}.json`;
  const grants = [[sha256('["sandbox.passEnv","A"]')]];
  write({ [record]: { version: 1, folder, grants } });
  await load(ASK);
  write({ [record]: "{ cut" });
  expect(await refusal(ASK)).toMatch(/not trusted/);
  write({ [record]: { version: 2, folder, grants } });
  expect(await refusal(ASK)).toMatch(/newer pkgtest/);
});
