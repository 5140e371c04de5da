// A real Verdaccio that serves nothing without a login. It runs in a local image, since tests pull none.
import { createHash } from "node:crypto";
import fs from "node:fs";
import net from "node:net";
import { GenericContainer, Wait } from "testcontainers";
import { onTestFinished } from "vitest";
import { folderWith } from "./cli.js";
import { listen, tarballOf } from "./fake-registry.js";
import { installedTools } from "./tools.js";

const VERSION = "6.8.0";

/** `image` is any local image with Node in it. */
export async function startVerdaccio(image) {
  const installed = await installedTools([`verdaccio@${VERSION}`]);
  const probe = net.createServer();
  const port = await listen(probe);
  probe.close();
  const settings = folderWith({
    "config.yaml": {
      storage: "/tmp/storage",
      auth: { htpasswd: { file: "/tmp/htpasswd" } },
      packages: { "**": { access: "$authenticated", publish: "$authenticated" } },
      web: { enable: false },
      listen: `127.0.0.1:${port}`,
    },
  });
  fs.chmodSync(settings, 0o755);

  process.env.TESTCONTAINERS_RYUK_DISABLED = "true";
  // Or it looks for the bridge network, which a private engine does not have.
  process.env.TESTCONTAINERS_HOST_OVERRIDE = "127.0.0.1";
  const container = await new GenericContainer(image)
    .withNetworkMode("host")
    .withBindMounts([
      { source: installed, target: "/verdaccio", mode: "ro" },
      { source: settings, target: "/settings", mode: "ro" },
    ])
    .withEntrypoint(["node", "/verdaccio/node_modules/verdaccio/bin/verdaccio", "--config", "/settings/config.yaml"])
    .withWaitStrategy(Wait.forLogMessage("http address"))
    .withStartupTimeout(120_000)
    .start();
  onTestFinished(() => container.stop());

  const url = `http://127.0.0.1:${port}/`;
  const put = async (target, body, headers = {}) => {
    const options = {
      method: "PUT",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
    };
    const answer = await fetch(url + target, options);
    if (!answer.ok) throw new Error(`Verdaccio answered ${answer.status}: ${await answer.text()}`);
    return answer.json();
  };
  return {
    url,
    addUser: async (name, password) => (await put(`-/user/org.couchdb.user:${name}`, { name, password })).token,
    async publish(manifest, files, token) {
      const { name, version } = manifest;
      const bytes = await tarballOf({ "package.json": manifest, ...files });
      const file = `${name}-${version}.tgz`;
      const dist = { tarball: `${url}${name}/-/${file}`, shasum: createHash("sha1").update(bytes).digest("hex") };
      const _attachments = { [file]: { data: bytes.toString("base64"), length: bytes.length } };
      const packument = {
        _id: name,
        name,
        "dist-tags": { latest: version },
        versions: { [version]: { ...manifest, dist } },
      };
      await put(name.replace("/", "%2f"), { ...packument, _attachments }, { authorization: `Bearer ${token}` });
    },
  };
}
