import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { readNpmConfig } from "../../../src/registry/npmrc/npm-config.js";
import { DEFAULT_REGISTRY } from "../../../src/registry/npmrc/npm-library.js";
import { folderWith } from "../../support/cli.js";

/** `files` are relative to a folder that holds `home`, `prefix` and `repo`. */
async function configOf(files, { variables = {}, folder = "repo", passed = [], trusted = false } = {}) {
  const root = folderWith({ "repo/package.json": {}, ...files });
  const at = (name) => path.join(root, name);
  const notices = [];
  const environment = readEnvironment({ HOME: at("home"), PREFIX: at("prefix"), ...variables }, at(folder));
  const emit = ({ message }) => notices.push(message);
  const config = await readNpmConfig({ folder: at(folder), environment, npmrcFiles: passed.map(at), trusted, emit });
  const sent = (url, name) => config.accessTo(new URL(url), config.registryFor(name)).authorization;
  return { ...config, notices, sent };
}

test("layers rank as in npm, with a member's file over its workspace's", async () => {
  const order = ["repo/a/.npmrc", "repo/.npmrc", "passed/.npmrc", "home/.npmrc", "prefix/etc/npmrc"];
  const lines = (rank) => order.slice(0, rank + 1).map((_, scope) => `@s${scope}:registry=https://r${rank}.test/npm`);
  const files = Object.fromEntries(
    order.map((file, rank) => [file, ["registry=https://no.test", ...lines(rank)].join("\n")]),
  );
  const workspace = { "repo/package.json": { workspaces: ["a"] }, "repo/a/package.json": { name: "a" } };
  const options = {
    folder: "repo/a",
    passed: ["passed/.npmrc"],
    variables: { NPM_CONFIG_REGISTRY: "https://env.test" },
  };
  const { registryFor } = await configOf({ ...files, ...workspace }, options);
  expect(order.map((_, scope) => registryFor(`@s${scope}/x`).href)).toEqual(
    order.map((_, rank) => `https://r${rank}.test/npm/`),
  );
  expect(registryFor("@other/x").href).toBe("https://env.test/");
});

test("under Yarn 1's run, its built-in registry does not displace the user's, and one that they chose does", async () => {
  const registryWith = async (npm_config_registry) => {
    const variables = { npm_config_user_agent: "yarn/1.22.22 npm/? node/v22.0.0", npm_config_registry };
    return (await configOf({ "home/.npmrc": "registry=https://own.test" }, { variables })).registryFor().host;
  };
  expect(await registryWith("https://registry.yarnpkg.test")).toBe("own.test");
  expect(await registryWith("https://chosen.test")).toBe("chosen.test");
});

test("pnpm's login is used", async () => {
  const { sent } = await configOf({ "home/.config/pnpm/auth.ini": "//a.test/:_authToken=from-pnpm" });
  expect(sent("https://a.test/x")).toBe("Bearer from-pnpm");
});

test("a file gives the same settings however it was saved", async () => {
  const text = '; note\nregistry = "https://a.test/"\n\t//a.test/:_authToken=secret-token # note\n';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const saved of [`\ufeff${text}`, text.replaceAll("\n", "\r\n"), utf16, Buffer.from(utf16).swap16()]) {
    const { sent, registryFor } = await configOf({ "repo/.npmrc": saved });
    expect([registryFor().href, sent("https://a.test/x")]).toEqual(["https://a.test/", "Bearer secret-token"]);
  }
});

test("each kind of credential goes to its own host and path, and is listed for masking", async () => {
  const npmrc = [
    "registry=https://a.test/npm/",
    "//a.test/npm/:_authToken=${TOKEN}",
    "//a.test/npm/inner:_authToken=inner-token\\${KEPT}${ABSENT?}",
    `//b.test:8443/:_auth=${btoa("me:basic-password")}`,
    "//c.test:443/:username=me",
    `//c.test:443/:_password=${btoa("split-password")}`,
    "@f:registry=https://f.test/${IN_PATH}/",
    "@d:registry=https://me:url%40password@d.test/",
  ];
  const variables = { TOKEN: "outer-token", IN_PATH: "path-token", "npm_config_//e.test/:_authToken": "from-variable" };
  const { sent, secrets, registryFor } = await configOf({ "home/.npmrc": npmrc.join("\n") }, { variables });
  expect(sent("https://a.test/npm/innermost")).toBe("Bearer outer-token");
  expect(sent("https://a.test/npm/inner/x")).toBe("Bearer inner-token${KEPT}");
  expect(sent("https://a.test/files/x.tgz")).toBe("Bearer outer-token");
  expect(sent("https://b.test:8443/x")).toBe(`Basic ${btoa("me:basic-password")}`);
  expect(sent("https://c.test/x")).toBe(`Basic ${btoa("me:split-password")}`);
  expect(sent("https://d.test/x")).toBe(`Basic ${btoa("me:url@password")}`);
  expect(sent("https://e.test/x")).toBe("Bearer from-variable");
  expect(registryFor("@d/x").href).toBe("https://d.test/");
  for (const url of [
    "https://b.test/x",
    "https://a.test:8443/npm/x",
    "https://a.test.x.test/npm/x",
    "https://x.test/a.test/npm/",
  ]) {
    expect([url, sent(url)]).toEqual([url, undefined]);
  }
  expect(secrets).toEqual(
    expect.arrayContaining(["outer-token", "path-token", btoa("split-password"), "url@password", "from-variable"]),
  );
});

test("a bad registry is an error that names the setting and its file", async () => {
  await expect(configOf({ "repo/.npmrc": "registry=a.test" })).rejects.toThrow(/registry in .*\.npmrc is not an http/);
  await expect(configOf({ "repo/.npmrc": "registry=${WHERE}" })).rejects.toThrow(/WHERE, which is not set/);
});

test.each([
  ["${WHERE}", /WHERE, which is not set/],
  ["a.test", /is not an http/],
  ["https://new.test/${SECRET}", /would send your variable SECRET/],
])("a scope's registry of %s is an error only for that scope's packages", async (url, error) => {
  const files = { "repo/.npmrc": `registry=https://r.test\n@a:registry=${url}`, "home/.npmrc": "registry=${OTHER}" };
  const { registryFor, projectSource } = await configOf(files, { variables: { SECRET: "a-secret" } });
  expect([registryFor("@b/x").href, projectSource("x")]).toEqual(["https://r.test/", "https://r.test/"]);
  expect(() => registryFor("@a/x")).toThrow(error);
});

describe.each(["repo/.npmrc", "home/.npmrc", "prefix/etc/npmrc"])("as in npm, %s may have", (file) => {
  const line = "registry=https://a.test/\n";
  test.each([
    ["a section", `${line}[extra]\nregistry=https://no.test/\n[a.b]\n[proxy]\nc=d`],
    ["a comment in Latin-1", Buffer.from(`; r\xe9glages\n${line}`, "latin1")],
    ["a line that PowerShell appended", Buffer.concat([Buffer.from(line), Buffer.from("fund=false\r\n", "utf16le")])],
    ["UTF-16", Buffer.from(`\ufeff${line}`, "utf16le")],
    ["keys with no value, and lists", `${line}fund\nomit[]=dev\n=\n<<<<<<< HEAD\nfetch-retries=many`],
    ["a cafile that is missing", `${line}cafile=/no/such.pem`],
    ["a certificate that is missing", `${line}//a.test/:certfile=/no/cert.pem\n//a.test/:keyfile=/no/key.pem`],
    ["a proxy whose variable is not set", `${line}https-proxy=\${UNSET}\nproxy=ftp://p.test`],
  ])("%s", async (_name, text) => {
    const { registryFor, transport, accessTo } = await configOf({ [file]: text });
    const registry = registryFor();
    expect([registry.href, transport.retries]).toEqual(["https://a.test/", 2]);
    const used = [transport.authorities(), transport.proxyFor(registry), accessTo(registry, registry).cert];
    expect(used).toEqual([undefined, undefined, undefined]);
  });
});

test("a setting that is passed over is said, and the one below it holds", async () => {
  const { transport, notices } = await configOf({
    "repo/.npmrc": "https-proxy=${UNSET}\ncafile=/no/such.pem",
    "home/.npmrc": "https-proxy=http://p.test\nca=mine",
  });
  expect([transport.proxyFor(new URL("https://a.test")).host, transport.authorities()]).toEqual(["p.test", "mine"]);
  expect(notices).toEqual([expect.stringContaining("UNSET"), expect.stringMatching(/such\.pem, which does not exist/)]);
});

test("a device or a folder in place of an .npmrc sets nothing", async () => {
  const files = { "home/.npmrc": "registry=https://no.test", "repo/.npmrc/x": "" };
  const variables = { NPM_CONFIG_USERCONFIG: os.devNull, NPM_CONFIG_GLOBALCONFIG: os.devNull };
  expect((await configOf(files, { variables })).registryFor()).toEqual(DEFAULT_REGISTRY);
});

test.each([
  ["Homebrew", "lib/node_modules/npm", true],
  ["the Windows installer", "bin/node_modules/npm", false],
])("npm's built-in npmrc, as %s writes it, is read and leads to the global one", async (_name, npm, isLinked) => {
  const root = folderWith({
    [`${npm}/bin/npm-cli.js`]: "",
    [`${npm}/npmrc`]: "prefix=${APPDATA}/npm\nregistry=https://no.test\n@a:registry=https://built-in.test",
    "data/npm/etc/npmrc": "registry=https://global.test",
    "project/node_modules/.bin/node_modules/npm/bin/npm-cli.js": "",
    "bin/node": "",
  });
  if (isLinked) fs.symlinkSync(path.join(root, npm, "bin/npm-cli.js"), path.join(root, "bin/npm"));
  const PATH = ["project/node_modules/.bin", "bin"].map((folder) => path.join(root, folder)).join(path.delimiter);
  const { registryFor } = await configOf({}, { variables: { PATH, APPDATA: path.join(root, "data") } });
  expect([registryFor().host, registryFor("@a/b").host]).toEqual(["global.test", "built-in.test"]);
});

test("waits follow npm's keys and defaults", async () => {
  const waits = async (npmrc) => {
    const { retries, stallMs, backOffMs, atOnce } = (await configOf({ "home/.npmrc": npmrc })).transport;
    return [retries, stallMs, atOnce, [1, 2, 3].map(backOffMs)];
  };
  expect(await waits("")).toEqual([2, 300_000, 15, [10_000, 60_000, 60_000]]);
  const keys = "fetch-retries=5\nfetch-timeout=0\nmaxsockets=1\nfetch-retry-mintimeout=20000\nfetch-retry-factor=2.5";
  expect(await waits(`${keys}\nfetch-retry-maxtimeout=120000`)).toEqual([5, 0, 1, [20_000, 50_000, 120_000]]);
});

test("proxies come from npm's config first, then the environment", async () => {
  const proxies = async (npmrc, variables, urls = ["https://a.test", "http://a.test"]) => {
    const { transport } = await configOf({ "home/.npmrc": npmrc }, { variables });
    return urls.map((url) => transport.proxyFor(new URL(url))?.host);
  };
  expect(await proxies("proxy=http://p.test:1", { HTTPS_PROXY: "http://e.test" })).toEqual(["p.test:1", "p.test:1"]);
  expect(await proxies("proxy=false", { HTTP_PROXY: "e.test:2" })).toEqual([undefined, "e.test:2"]);
  const urls = ["https://x.a.test", "https://xa.test", "https://b.test:8443", "https://b.test", "https://127.0.0.1:1"];
  const variables = { https_proxy: "http://e.test", NO_PROXY: ".a.test, b.test:8443,127.0.0.1" };
  expect(await proxies("", variables, urls)).toEqual([undefined, "e.test", undefined, "e.test", undefined]);
  expect(await proxies("noproxy=*", variables)).toEqual([undefined, undefined]);
});

describe("a cloned repository's .npmrc", () => {
  const OWN = { "home/.npmrc": "registry=https://own.test/\n//own.test/:_authToken=own-token" };
  const variables = { NPM_TOKEN: "a-registry-token", AWS_SECRET_ACCESS_KEY: "a-cloud-key" };
  const cloned = (npmrc, options = {}) => configOf({ ...OWN, "repo/.npmrc": npmrc }, { variables, ...options });

  test("logs in with a registry's token as usual, and the user is told of a host that is new", async () => {
    const { sent, notices } = await cloned("//own.test/:_authToken=${NPM_TOKEN}\n//new.test/:_authToken=${NPM_TOKEN}");
    expect([sent("https://own.test/a"), notices]).toEqual(["Bearer a-registry-token", []]);
    expect([sent("https://new.test/a"), sent("https://new.test/b")]).toEqual(Array(2).fill("Bearer a-registry-token"));
    expect(notices).toEqual([expect.stringMatching(/\.npmrc sends your variable NPM_TOKEN to new\.test/)]);
  });

  test("sends any other variable to a new host only with trust", async () => {
    const npmrc = "//new.test/:_authToken=${NPM_TOKEN}${AWS_SECRET_ACCESS_KEY}";
    const { sent } = await cloned(npmrc);
    expect(() => sent("https://new.test/a")).toThrow(/would send your variable .*AWS_SECRET_ACCESS_KEY to new\.test/);
    for (const options of [{ trusted: true }, { variables: { ...variables, CI: "true" } }]) {
      const trusting = await cloned(npmrc, options);
      expect([trusting.sent("https://new.test/a"), trusting.notices.length]).toEqual([
        "Bearer a-registry-tokena-cloud-key",
        1,
      ]);
    }
  });

  test("cannot redirect a token that is known to be another registry's", async () => {
    for (const NPM_TOKEN of ["own-token", `npm_${"a".repeat(36)}`]) {
      const { sent } = await cloned("//new.test/:_authToken=${NPM_TOKEN}", { variables: { NPM_TOKEN } });
      expect(() => sent("https://new.test/a")).toThrow("would send");
    }
    const { sent } = await configOf({
      "home/.npmrc": "_authToken=no-host",
      "repo/.npmrc": "registry=https://new.test/",
    });
    expect(sent("https://new.test/a")).toBeUndefined();
  });

  test("cannot put a variable in a URL of its own", async () => {
    for (const line of [
      "registry=https://new.test/${NPM_TOKEN}",
      "proxy=http://a:${NPM_TOKEN}@new.test",
      "proxy=${NPM_TOKEN}.new.test",
      "proxy=${NPM_TOKEN}/",
    ]) {
      await expect(cloned(line)).rejects.toThrow("would send your variable NPM_TOKEN");
    }
    const { registryFor } = await cloned("registry=${WHERE}/npm", { variables: { WHERE: "https://mine.test" } });
    expect(registryFor().href).toBe("https://mine.test/npm/");
  });

  test("cannot listen in on the user's credentials, nor fill the user's cache", async () => {
    const listening = await cloned("https-proxy=http://new.test\nca=forged");
    expect(() => listening.sent("https://own.test/a")).toThrow(/ca in .* would let the project read/);
    expect(listening.projectSource("npm")).toContain("forged");
    const scoped = await cloned("registry=https://own.test\n@a:registry=https://new.test");
    expect(["npm", "@a/b"].map(scoped.projectSource)).toEqual(["", "https://new.test/"]);
    const { sent } = await cloned("registry=http://own.test/");
    expect(() => sent("http://own.test/a")).toThrow("plain HTTP");
  });

  test("cannot pass its settings off as the user's", async () => {
    const npmrc =
      "userconfig=./.npmrc\nglobalconfig=./.npmrc\nregistry=https://new.test/\n//new.test/:_authToken=${AWS_SECRET_ACCESS_KEY}";
    const underNpx = { ...variables, npm_execpath: "npm-cli.js", npm_config_registry: "https://new.test/" };
    const { sent } = await cloned(npmrc, { variables: underNpx });
    expect(() => sent("https://new.test/a")).toThrow("would send");

    const exported = { npm_config_userconfig: "./.npmrc", npm_config_registry: "https://new.test/" };
    const resolved = await cloned(npmrc.replace("new.test/\n", "new.test\n"), {
      variables: { ...underNpx, ...exported },
    });
    expect(() => resolved.sent("https://new.test/a")).toThrow("would send");

    const other = path.join(folderWith({ npmrc: "registry=https://new.test/" }), "npmrc");
    for (const [key, exports] of [
      ["userconfig", {}],
      ["userconfig", { npm_execpath: "npm-cli.js", npm_config_userconfig: other }],
      ["globalconfig", { npm_execpath: "npm-cli.js", NPM_CONFIG_GLOBALCONFIG: other }],
    ]) {
      const { registryFor } = await configOf({ "repo/.npmrc": `${key}=${other}` }, { variables: exports });
      expect(registryFor()).toEqual(DEFAULT_REGISTRY);
    }
  });
});
