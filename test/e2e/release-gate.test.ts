// pkgtest as the last step before a publish, with each tool that publishes, against a registry on loopback.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { CLI, command, expectExit, folderWith, writeFiles } from "../support/cli.js";
import { serve } from "../support/fake-registry.js";
import { installedTools } from "../support/tools.js";

const GATE = `node ${JSON.stringify(CLI)}`;
const TOOLS = `${await installedTools(["pnpm@10.17.0", "@yarnpkg/cli-dist@4.9.2", "@changesets/cli@2.29.7"])}/node_modules`;
const BROKEN = { "index.js": 'require("./gone.js");\n' };
const FIXED = { "index.js": "exports.answer = 42;\n" };

/** A package whose scope goes to a registry that has nothing, and keeps the tarballs that it is sent. */
async function publishable(scripts, files = {}) {
  const received = [];
  const { url } = await serve(async (request, response) => {
    const isPublish = request.method === "PUT";
    if (isPublish) received.push(Buffer.from(Object.values((await json(request))._attachments)[0].data, "base64"));
    response.writeHead(isPublish ? 201 : 404, { "content-type": "application/json" }).end("{}");
  });
  const folder = folderWith({
    "package.json": {
      name: "@sample/gated",
      version: "1.0.0",
      files: ["index.js"],
      scripts,
      publishConfig: { registry: url },
    },
    "pkgtest.yaml": { node: [22], packageManagers: ["bun"], additionalDependencies: { ms: "2.1.3" } },
    ".npmrc": `@sample:registry=${url}\n${url.slice("http:".length)}:_authToken=unused\n`,
    ...(typeof files === "function" ? files(url) : files),
  });
  const run = ([file, ...args]) =>
    new Promise((resolve) => {
      const env = { ...process.env, CI: undefined, GITHUB_ACTIONS: undefined };
      execFile(file, args, { cwd: folder, env }, (error, stdout, stderr) =>
        resolve({ failed: error !== null, printed: stdout + stderr }),
      );
    });
  return { folder, received, run };
}

const yarnFiles = (url) => ({
  "yarn.lock": "",
  ".yarnrc.yml": {
    npmAuthToken: "unused",
    npmPublishRegistry: url,
    unsafeHttpWhitelist: ["127.0.0.1"],
    enableTelemetry: false,
  },
});
const yarn = ["node", `${TOOLS}/@yarnpkg/cli-dist/bin/yarn.js`];

test.each([
  ["npm publish", "prepublishOnly", ["npm", "publish"]],
  ["npm publish --dry-run", "prepublishOnly", ["npm", "publish", "--dry-run"]],
  [
    "pnpm publish",
    "prepublishOnly",
    ["node", `${TOOLS}/pnpm/bin/pnpm.cjs`, "publish", "--no-git-checks"],
    { "pnpm-lock.yaml": "lockfileVersion: '9.0'\n" },
  ],
  // Yarn has no prepublishOnly, and runs prepublish only for a publish.
  ["yarn npm publish", "prepublish", [...yarn, "npm", "publish"], yarnFiles],
  [
    "changeset publish",
    "prepublishOnly",
    ["node", `${TOOLS}/@changesets/cli/bin.js`, "publish", "--no-git-tag"],
    { ".changeset/config.json": {} },
  ],
])("%s is stopped by a broken package, and goes ahead with a fixed one", async (name, script, argv, files) => {
  const { folder, received, run } = await publishable({ [script]: GATE }, files);
  if (name.startsWith("yarn")) expect(await run([...yarn, "install"])).toMatchObject({ failed: false });
  writeFiles(folder, BROKEN);
  const stopped = await run(argv);
  expect(stopped, stopped.printed).toMatchObject({ failed: true });
  expect(fs.existsSync(path.join(folder, ".pkgtest/logs/node22-bun")), stopped.printed).toBe(true);
  expect(received).toHaveLength(0);
  writeFiles(folder, FIXED);
  const published = await run(argv);
  expect(published, published.printed).toMatchObject({ failed: false });
  expect(received).toHaveLength(name.endsWith("--dry-run") ? 0 : 1);
});

test("--pack-destination keeps the tested bytes for npm publish, and takes them away when a run fails", async () => {
  const { folder, received, run } = await publishable({}, FIXED);
  const tarball = path.join(folder, ".pkgtest/release/sample-gated-1.0.0.tgz");
  const passed = await command(folder, ["--pack-destination", ".pkgtest/release", "--reporter", "json"]);
  expectExit(passed, 0);
  await run(["npm", "publish", tarball]);
  const integrities = received.map((bytes) => `sha512-${createHash("sha512").update(bytes).digest("base64")}`);
  expect(integrities).toEqual([JSON.parse(passed.stdout).packages[0].integrity]);
  expectExit(await command(writeFiles(folder, BROKEN), ["--pack-destination", ".pkgtest/release"]), 44);
  expect(fs.existsSync(tarball)).toBe(false);
});
