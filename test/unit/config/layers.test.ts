import path from "node:path";
import { expect, test } from "vitest";
import { describeConfig, formatConfig } from "../../../src/config/show.js";
import { MANIFEST, machine } from "../../support/config.js";

const LAYERS = [
  "../home/.config/pkgtest/pkgtest.yaml",
  "pkgtest.yaml",
  "packages/a/pkgtest.yml",
  "pkgtest.ci.yaml",
  "packages/a/pkgtest.local.yaml",
];

/** Layer n sets the variables n to 4, so each variable shows the highest layer that sets it. */
function layered() {
  const files = LAYERS.map((name, n) => {
    const env = Object.fromEntries(LAYERS.map((_, key) => [`V${key}`, n]).slice(n));
    return [name, { node: [10 + n], sandbox: { env, network: { allow: [`h${n}.test`] } } }];
  });
  const workspace = { "package.json": { workspaces: ["packages/*"] }, "packages/a/package.json": MANIFEST };
  return machine({ ...workspace, ...Object.fromEntries(files) }, { PKGTEST_ENV: "ci" });
}

test("layers merge from the user's file up to the local one", async () => {
  const { load, folder } = layered();
  const config = await load({ at: "packages/a" });
  expect(config.files).toEqual(LAYERS.map((name) => path.join(folder, name)));
  expect(config.rootDir).toBe(path.join(folder, "packages/a"));
  expect(config.entries[0].node).toEqual(["14"]);
  expect(config.sandbox.env).toEqual({ V0: "0", V1: "1", V2: "2", V3: "3", V4: "4" });
  expect(config.sandbox.network.allow).toEqual(["h0.test", "h1.test", "h2.test", "h3.test", "h4.test"]);
});

test("an empty list clears what lower layers allowed, but not what they denied", async () => {
  const { load } = machine({
    "pkgtest.yaml": { sandbox: { passEnv: ["HOME"], network: { allow: ["*.a.test"], deny: ["b.a.test"] } } },
    "pkgtest.local.yaml": { sandbox: { passEnv: [], network: { allow: [], deny: [] } } },
  });
  const { sandbox } = await load();
  expect([sandbox.env, sandbox.network.allow, sandbox.network.deny]).toEqual([{}, [], ["b.a.test"]]);
});

test("an inherited path starts from the package, or with ${configDir} from the file", async () => {
  const { load, folder } = machine({
    "package.json": { workspaces: ["a"] },
    "pkgtest.yaml": { additionalFiles: ["own.txt", ["${configDir}/shared.txt", "./data/"]] },
    "shared.txt": "",
    "a/package.json": MANIFEST,
    "a/own.txt": "",
  });
  expect((await load({ at: "a" })).entries[0].additionalFiles).toEqual([
    { kind: "copy", source: path.join(folder, "a/own.txt"), toDir: "." },
    { kind: "copy", source: path.join(folder, "shared.txt"), toDir: "data" },
  ]);
});

test("the walk up ends at a repository's root and at another published package", async () => {
  const { load, write, folder } = machine({
    "pkgtest.yaml": "node: 20",
    "src/deep/.keep": "",
    "example/package.json": MANIFEST,
  });
  expect(await load({ at: "src/deep" })).toMatchObject({ rootDir: folder, entries: [{ node: ["20"] }] });
  expect((await load({ at: "example" })).files).toEqual([]);
  write({ "package.json": { ...MANIFEST, private: true } });
  expect((await load({ at: "example" })).entries[0].node).toEqual(["20"]);
  write({ "example/.git/HEAD": "" });
  expect((await load({ at: "example" })).files).toEqual([]);
});

test("an environment without a file is pointed out", async () => {
  const { load, notices } = machine({}, { PKGTEST_ENV: "cj" });
  await load();
  expect(notices).toEqual(["PKGTEST_ENV is cj, but there is no pkgtest.cj.yaml."]);
});

test("config show gives each value's origin, and no secret", async () => {
  const { request } = machine(
    {
      "../home/.config/pkgtest/pkgtest.yaml": "sandbox:\n  limits:\n    memory: 1g\n",
      "pkgtest.yaml": [
        "mise: { env: true }",
        "sandbox:",
        "  passEnv: [API]",
        "  env: { MY_TOKEN: secret4, COPY: has-secret-two, COLOUR: red }",
        "additionalDependencies: { jsonwebtoken: 9.0.2 }",
        "entries:",
        "  - node: 18",
        "    binTests: { x: [{ env: { PASSWORD: secret-three } }] }",
      ].join("\n"),
      "mise.toml": '[env]\nSIZE = 3\nA = { value = "secret4", redact = true }\n_.file = ".env"\nC = "$B"\n',
      ".env": "B=secret-five\n",
    },
    { API: "secret-two" },
  );
  const asked = request({ overrides: { node: ["22"] } });
  const shown = await describeConfig(asked);
  const text = formatConfig(shown, asked.environment).join("\n").replace(/ +#/g, " #");
  expect(text + JSON.stringify(shown)).not.toMatch(/secret[-4]/);
  expect(text).not.toContain("entries[0].node");
  expect(shown.trust).toBe("untrusted");
  for (const line of [
    "node: [22] # --node",
    "timeout: 30s # default",
    "additionalDependencies.jsonwebtoken: 9.0.2 # pkgtest.yaml:5",
    "sandbox.limits.memory: 1g # ~/.config/pkgtest/pkgtest.yaml:3",
    "sandbox.passEnv: API # pkgtest.yaml:3",
    "sandbox.env.COLOUR: red # pkgtest.yaml:4",
    "sandbox.env.SIZE: 3 # mise.toml:2",
    'sandbox.env.B: "***" # .env',
  ]) {
    expect(text.split("\n")).toContain(line);
  }
});
