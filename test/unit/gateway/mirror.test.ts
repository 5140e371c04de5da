import { expect, test, vi } from "vitest";
import { MIRROR_URL } from "../../../src/model/sandbox-paths.js";
import { fakeRegistry, serve } from "../../support/fake-registry.js";
import { openSession, untilClosed } from "../../support/gateway.js";

async function mirrorOf(options = {}, registryOptions = {}) {
  const registry = await fakeRegistry(registryOptions);
  return { registry, ...(await openSession({ user: `registry=${registry.url}`, ...options })) };
}

test("metadata keeps what installers read, and names the mirror for tarballs", async () => {
  const { registry, mirror, session } = await mirrorOf({}, { prefix: "npm/team/" });
  const kept = {
    name: "@a/b",
    bin: { b: "b.js" },
    libc: ["musl"],
    engines: { node: ">=18" },
    dependencies: { c: "1" },
  };
  const scripts = { postinstall: "node x", test: "vitest", rebuild: "node-gyp rebuild" };
  const { metadata } = await registry.publish({ ...kept, scripts, description: "é", devDependencies: { d: "1" } });
  metadata.dist.signatures = [{ keyid: "k", sig: "s" }];
  const version = {
    ...kept,
    version: "1.0.0",
    scripts: { postinstall: "node x", rebuild: "node-gyp rebuild" },
    hasInstallScript: true,
    dist: { ...metadata.dist, tarball: `${MIRROR_URL}@a/b/-/b-1.0.0.tgz` },
  };
  for (const target of ["/@a%2fb", "/@a/b", "/%40a%2Fb?write=true"]) {
    expect((await mirror(target)).json()).toEqual({
      name: "@a/b",
      "dist-tags": { latest: "1.0.0" },
      time: { "1.0.0": "2020-01-01T00:00:00.000Z" },
      versions: { "1.0.0": version },
    });
  }
  expect((await mirror("/@a%2fb/1.0.0")).json()).toEqual(version);
  expect((await mirror("/@a/b/latest")).json()).toEqual(version);
  expect(registry.seen.map(({ url }) => url)).toEqual(["/npm/team/@a%2fb"]);

  session.enter("test");
  expect((await mirror("/@a%2fb")).json()).toMatchObject({
    readme: "A long text",
    versions: { "1.0.0": { description: "é" } },
  });
  const abbreviated = await mirror("/@a%2fb", { headers: { accept: "application/vnd.npm.install-v1+json" } });
  expect(abbreviated.json().versions["1.0.0"]).toEqual(version);
  const again = { accept: "application/vnd.npm.install-v1+json", "if-none-match": abbreviated.headers.etag };
  expect((await mirror("/@a%2fb", { headers: again })).status).toBe(304);
});

test("a tarball is served without its metadata having been asked for, once for many requests", async () => {
  const { registry, mirror } = await mirrorOf();
  const { bytes } = await registry.publish({ name: "@a/b-1", version: "1.0.0-x.1" });
  const targets = ["/@a/b-1/-/b-1-1.0.0-x.1.tgz", "/@a%2fb-1/-/b-1-1.0.0-x.1.tgz", "/@a/b-1/-/@a/b-1-1.0.0-x.1.tgz"];
  for (const answer of await Promise.all(targets.map((target) => mirror(target)))) expect(answer.bytes).toEqual(bytes);
  expect(registry.seen).toHaveLength(2);
  const head = await mirror(targets[0], { method: "HEAD" });
  expect([head.headers["content-length"], head.text]).toEqual([`${bytes.length}`, ""]);
});

test("the mirror takes no write, and no path but metadata, tarballs and keys", async () => {
  const { registry, mirror, session } = await mirrorOf();
  await registry.publish({ name: "a" });
  for (const method of ["PUT", "POST", "DELETE", "PATCH", "OPTIONS"]) {
    expect((await mirror("/a", { method, body: ["PUT", "POST"].includes(method) ? "{}" : undefined })).status).toBe(
      405,
    );
  }
  const others = [
    "/",
    "/-/whoami",
    "/-/npm/v1/tokens",
    "/-/user/org.couchdb.user:me",
    "/-/v1/search?text=a",
    "/_session",
  ];
  const escapes = ["/..", "/a/../../x", "/%2e%2e%2fx", "/@a/..", "/a%3fx", "/a%00", "/%", "/a/-/../b.tgz", "/a/-rev/1"];
  for (const target of [...others, ...escapes]) expect([target, (await mirror(target)).status]).toEqual([target, 404]);
  expect(registry.seen).toEqual([]);
  expect(session.trouble()).toBeUndefined();
});

test("the mirror is no proxy, and passes on nothing of the guest's request but the name", async () => {
  const other = await serve((_, response) => response.end());
  const { registry, mirror } = await mirrorOf();
  await registry.publish({ name: "a" });
  for (const target of [other.url, `/${other.url}`, `/a/-/${other.url}a.tgz`, `//127.0.0.1:${other.port}/a`]) {
    expect((await mirror(target)).status).toBe(404);
  }
  await mirror("/a?leak=1", {
    headers: { host: `127.0.0.1:${other.port}`, authorization: "Bearer leak", cookie: "leak" },
  });
  expect(other.seen).toEqual([]);
  expect(registry.seen.map(({ url }) => url)).toEqual(["/a"]);
  expect(JSON.stringify(registry.seen)).not.toContain("leak");
});

test("signing keys pass through untouched", async () => {
  const { registry, mirror } = await mirrorOf();
  const keys = '{ "keys": [{ "keyid": "SHA256:abc" }] }';
  registry.intercept = (request, response) => request.url === "/-/npm/v1/keys" && response.end(keys);
  expect((await mirror("/-/npm/v1/keys")).text).toBe(keys);
});

test("an honest 404 is no trouble, and the registry's fault is, with an answer that managers do not retry", async () => {
  const { registry, mirror, session } = await mirrorOf();
  await registry.publish({ name: "a" });
  for (const target of ["/none", "/a/2.0.0", "/a/-/a-2.0.0.tgz", "/a/-/a-latest.tgz", "/-/npm/v1/keys"]) {
    expect((await mirror(target)).status).toBe(404);
  }
  expect(session.trouble()).toBeUndefined();
  registry.intercept = (_, response) => response.writeHead(503).end();
  expect((await mirror("/a/-/a-1.0.0.tgz")).status).toBe(403);
  expect(session.trouble().message).toMatch(/a-1\.0\.0\.tgz.*3 tries.*503/);
});

test("a request that a manager gives up on is trouble, until it is asked again and answered", async () => {
  const { registry, mirror, connect, session } = await mirrorOf();
  await registry.publish({ name: "a" });
  const held = [];
  registry.intercept = (_, response) => held.push(response);
  const impatient = connect("registry");
  impatient.write("GET /a HTTP/1.1\r\n\r\n");
  await vi.waitFor(() => expect(held).toHaveLength(1), 10_000);
  const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now() + 30_000);
  expect(session.trouble().message).toContain("too slow");
  await untilClosed(impatient.end());
  clock.mockRestore();
  expect(session.trouble().message).toContain("too slow");

  registry.intercept = undefined;
  held[0].destroy();
  expect((await mirror("/a")).status).toBe(200);
  expect(session.trouble()).toBeUndefined();
});

test("served() reads install scripts from the tarballs", async () => {
  const { registry, mirror, session } = await mirrorOf();
  await registry.publish({
    name: "plain",
    engines: { node: ">=20" },
    dependencies: { x: "1" },
    scripts: { test: "t" },
  });
  await registry.publish(
    { name: "native" },
    { "binding.gyp": "{}", "test/package.json": { scripts: { install: "no" } } },
  );
  await registry.publish({ name: "for-mac", os: ["darwin"], scripts: { install: "never runs" } });
  const bundled = { name: "inner", version: "2.0.0", scripts: { preinstall: "node inner" } };
  const { metadata } = await registry.publish(
    { name: "two-faced", scripts: { postinstall: "node hidden" } },
    { "node_modules/inner/package.json": bundled },
  );
  metadata.scripts = { preinstall: "node listed" };
  metadata.os = ["darwin"];
  await registry.publish({ name: "only-looked-at" });
  await mirror("/only-looked-at");
  for (const name of ["plain", "native", "for-mac", "two-faced"]) await mirror(`/${name}/-/${name}-1.0.0.tgz`);
  const base = { version: "1.0.0", dependencies: [] };
  expect(await session.served()).toEqual([
    { ...base, ...bundled },
    { ...base, name: "native", scripts: { install: "node-gyp rebuild" } },
    { ...base, name: "plain", dependencies: ["x"], node: ">=20", scripts: {} },
    { ...base, name: "two-faced", scripts: { postinstall: "node hidden", preinstall: "node listed" } },
  ]);
});

test("an install sees one answer for a whole run, and the next run sees a new version at once", async () => {
  const { registry, mirror, cache } = await mirrorOf();
  const versionsIn = async (ask) => Object.keys((await ask("/a")).json().versions);
  await registry.publish({ name: "a" });
  await mirror("/a");
  await registry.publish({ name: "a", version: "2.0.0" });
  expect(await versionsIn(mirror)).toEqual(["1.0.0"]);
  const next = await openSession({ user: `registry=${registry.url}`, cache });
  expect(await versionsIn(next.mirror)).toEqual(["1.0.0", "2.0.0"]);
});

test("a sandbox cannot fill the host's cache past its own disk limit", async () => {
  const { registry, mirror, session } = await mirrorOf({ limits: { disk: 1024 * 1024 } });
  for (let index = 0; index < 30; index += 1) await mirror(`/name-${index}`);
  expect(registry.seen.length).toBeLessThan(20);
  expect(session.takeLimitHit()).toBe("disk");
  expect(session.trouble()).toBeUndefined();
});

test.each([401, 403, 404, "an unset registry"])(
  "with a variable unset, %s is trouble only if the step then fails",
  async (status) => {
    const registry = await serve((_, response) => response.writeHead(status).end());
    const scope = typeof status === "number" ? "" : "@a:registry=${NPM_TOKEN}";
    const { mirror, session } = await openSession({
      user: `registry=${registry.url}\n${registry.url.slice("http:".length)}:_authToken=\${NPM_TOKEN}\n${scope}`,
    });
    expect((await mirror("/@a%2fprivate")).status).toBe(404);
    expect(session.trouble("failed").hint).toContain("NPM_TOKEN");
    expect([session.trouble("passed"), session.trouble("failed")]).toEqual([undefined, undefined]);
  },
);

test("a dependency that is past a limit is not served, and the limit is named", async () => {
  const { registry, mirror, session } = await mirrorOf();
  await registry.publish({ name: "a" }, { ["x".repeat(1025)]: "" });
  expect((await mirror("/a/-/a-1.0.0.tgz")).status).toBe(403);
  expect(session.trouble("passed").message).toMatch(/a@1\.0\.0 .* limit of 1024 characters/);
});
