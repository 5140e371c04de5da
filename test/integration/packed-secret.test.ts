import { createHash, generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { packedSecretCheck } from "../../src/checks/packed-secret/check.js";
import { certificateFor } from "../support/fake-registry.js";

const body = createHash("sha256").update("seed").digest("hex").slice(0, 36);
const key = generateKeyPairSync("ec", { namedCurve: "prime256v1" }).privateKey.export({ type: "pkcs8", format: "pem" });

async function found(files) {
  const hidden = [];
  const texts = new Map(Object.entries(files).map(([file, text]) => [file, Buffer.from(text)]));
  const sizes = new Map([...texts].map(([file, { length }]) => [file, length]));
  const notes = { hide: (secret) => hidden.push(secret), cutShort: expect.unreachable };
  const secrets = (await packedSecretCheck.inspect({ sizes, read: async () => texts }, notes)) ?? [];
  expect(hidden.length > 0).toBe(secrets.length > 0);
  for (const secret of hidden) expect(JSON.stringify(secrets)).not.toContain(secret);
  return secrets.map(({ what, isDummy }) => `${what}${isDummy ? ", a dummy" : ""}`).join();
}

test.each([
  ["dist/index.js", `fetch(url, { token: "ghp_${body}" })`, "a GitHub token"],
  [".env", Buffer.from(`\ufeffNPM_TOKEN=npm_${body}\r\n`, "utf16le"), "an npm token"],
  ["README.md", `npm_${body}`, "an npm token"],
  ["README.md", `npm_${"x".repeat(36)}`, ""],
  ["index.js", "process.env.npm_package_config_some_long_setting_now", ""],
  ["deploy.pem", key, "a private key"],
  ["account.json", JSON.stringify({ private_key: key }), "a private key"],
  ["test/fixtures/key.pem", key, "a private key, a dummy"],
  ["index.js", 'const start = "-----BEGIN PRIVATE KEY-----", end = "-----END PRIVATE KEY-----";', ""],
])("%s, case %#", async (file, text, expected) => {
  expect(await found({ [file]: text })).toBe(expected);
});

test("a key beside a certificate for localhost is a development server's", async () => {
  const local = certificateFor("localhost");
  expect(await found({ "certs/server.key": local.key, "certs/server.crt": local.cert })).toBe("a private key, a dummy");
});
