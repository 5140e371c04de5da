import { createHash } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { filesTar } from "../../../src/sandbox/engines/files-tar.js";
import { Repository } from "../../../src/sandbox/engines/kubernetes/repository.js";
import { folderWith } from "../../support/cli.js";

const digestOf = (bytes) => `sha256:${createHash("sha256").update(bytes).digest("hex")}`;

/** A registry that, as the hosted ones do, wants a token for each scope. */
async function startRegistry() {
  const stored = new Map();
  const server = http.createServer(async (request, response) => {
    const { method, headers } = request;
    const { pathname, searchParams } = new URL(request.url, "http://registry.test");
    const body = await buffer(request);
    if (pathname === "/token") {
      const isKnown = headers.authorization === `Basic ${btoa("me:secret")}`;
      return response
        .writeHead(isKnown ? 200 : 401)
        .end(JSON.stringify(isKnown ? { token: searchParams.get("scope") } : {}));
    }
    const scope = `repository:team/pkgtest:${["GET", "HEAD"].includes(method) ? "pull" : "pull,push"}`;
    const challenge = {
      "www-authenticate": `Bearer realm="http://${headers.host}/token",service="test",scope="${scope}"`,
    };
    if (!headers.authorization?.startsWith(`Bearer ${scope}`)) return response.writeHead(401, challenge).end();
    if (method === "POST")
      return response.writeHead(202, { location: "/v2/team/pkgtest/blobs/uploads/1?state=x" }).end();
    const name = searchParams.get("digest") ?? pathname.split("/").at(-1);
    if (method !== "PUT") return response.writeHead(stored.has(name) ? 200 : 404).end(stored.get(name));
    if (searchParams.has("digest") && name !== digestOf(body)) return response.writeHead(400).end();
    stored.set(name, body).set(digestOf(body), body);
    response.writeHead(201).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { stored, host: `127.0.0.1:${server.address().port}` };
}

function repositoryAt(host, password) {
  const DOCKER_AUTH_CONFIG = JSON.stringify({ auths: { [host]: { username: "me", password } } });
  const environment = readEnvironment({ HOME: folderWith(), DOCKER_AUTH_CONFIG });
  return new Repository(`${host}/team/pkgtest`, "x64", environment, new AbortController().signal);
}

test("an image is pushed layer on layer, with the user's login, and found by another machine", async () => {
  const { stored, host } = await startRegistry();
  const repository = repositoryAt(host, "secret");
  expect(await repository.find("top")).toBeUndefined();
  const root = await repository.push("root", await filesTar({ a: Buffer.from("a") }), ["PATH=/bin"]);
  const top = await repository.push("top", await filesTar({ b: Buffer.from("b") }), root.reference);

  const found = await repositoryAt(host, "secret").find("top");
  expect(found.reference).toBe(top.reference);
  expect(found.layers.map(({ digest }) => stored.has(digest))).toEqual([true, true]);
  const ids = await Promise.all(
    ["a", "b"].map(async (name) => digestOf(await buffer(await filesTar({ [name]: Buffer.from(name) })))),
  );
  expect(JSON.parse(stored.get(found.config.digest))).toMatchObject({
    architecture: "amd64",
    config: { Env: ["PATH=/bin"] },
    rootfs: { diff_ids: ids },
  });
});

test("a wrong login is an error that says how to log in", async () => {
  await expect(repositoryAt((await startRegistry()).host, "wrong").find("top")).rejects.toMatchObject({
    message: expect.stringContaining("401"),
    hint: expect.stringContaining("docker login"),
  });
});
