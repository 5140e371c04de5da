import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { ALL_MANAGERS, expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { startVerdaccio } from "../support/verdaccio.js";

/** Fails if the secret is anywhere that a package could look, or if the mirror takes a write. */
const snoop = (secret) => `const assert = require("assert");
assert.strictEqual(require("sample-pkg"), "private");
const secret = [...${JSON.stringify([...secret].reverse().join(""))}].reverse().join("");
const search = require("child_process").spawnSync("grep", ["-rlsF", "--exclude-dir=.ssh", "-f", "-", "/sandbox", "/tmp", "/proc/self/environ"], { input: secret });
assert.deepStrictEqual([search.error, String(search.stdout)], [undefined, ""]);
fetch(process.env.npm_config_registry + "@corp%2fdep", { method: "PUT", body: "{}" }).then(({ status }) => assert.strictEqual(status, 405));
`;

test("a registry that needs a login works under every manager, and its credentials stay on the host", async () => {
  const plain = await pkgtest(folderWith(samplePackage()));
  expectExit(plain, 0);
  const verdaccio = await startVerdaccio(plain.projects[0].image.name);
  const password = randomUUID();
  const token = await verdaccio.addUser("author", password);
  await verdaccio.publish(
    { name: "@corp/dep", version: "1.0.0" },
    { "index.js": 'module.exports = "private";' },
    token,
  );

  const runWith = (logins, secret, packageManagers, env) => {
    const lines = logins.map((line) => `${verdaccio.url.replace("http:", "")}:${line}`);
    const folder = folderWith({
      ...samplePackage({ manifest: { dependencies: { "@corp/dep": "^1.0.0" } }, config: { packageManagers } }),
      "index.js": 'module.exports = require("@corp/dep");',
      ".npmrc": [`@corp:registry=${verdaccio.url}`, ...lines].join("\n"),
      "checks/a.cjs": snoop(secret),
    });
    return pkgtest(folder, [], env);
  };

  const byToken = await runWith(["_authToken=${NPM_TOKEN}"], token, ALL_MANAGERS, { NPM_TOKEN: token });
  expectExit(byToken, 0);
  expect(byToken.projects.map(({ status, network }) => [status, network])).toEqual(Array(5).fill(["passed", []]));
  expect(byToken.printed).toMatch(/sends\s+your\s+variable\s+NPM_TOKEN/);
  expect(byToken.printed + JSON.stringify(byToken.report)).not.toContain(token);

  expectExit(await runWith(["username=author", `_password=${btoa(password)}`], btoa(password), ["npm"]), 0);

  const stranger = await runWith([], token, ["npm"]);
  expectExit(stranger, 1);
  expect(stranger.projects[0].error).toMatchObject({
    message: expect.stringContaining("401"),
    hint: expect.stringContaining("_authToken"),
  });
  expect(stranger.findings).toEqual([]);
});
