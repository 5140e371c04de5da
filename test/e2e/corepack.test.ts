// Corepack fetches a manager through the mirror, and checks its signature as it would anywhere.
import { execFileSync } from "node:child_process";
import { generateKeyPairSync, sign } from "node:crypto";
import { expect } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { serve } from "../support/fake-registry.js";
import { slowTest } from "../support/slow.js";

const KEY_ID = "SHA256:test";
const MANAGERS = [
  { packageManager: "pnpm", version: "10", via: "corepack" },
  { packageManager: "yarn-v1", via: "corepack" },
];

const newKey = () => generateKeyPairSync("ec", { namedCurve: "prime256v1" });

/** The user's registry, with the managers' versions signed by this key. */
async function signingRegistry(privateKey) {
  const upstream = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim().replace(/\/$/, "");
  return serve(async ({ url }, response) => {
    const answer = await fetch(upstream + url);
    if (!answer.ok) return response.writeHead(answer.status).end();
    const packument = await answer.json();
    for (const { name, version, dist } of ["/pnpm", "/yarn"].includes(url) ? Object.values(packument.versions) : []) {
      const signature = sign("sha256", Buffer.from(`${name}@${version}:${dist.integrity}`), privateKey);
      dist.signatures = [{ keyid: KEY_ID, sig: signature.toString("base64") }];
    }
    response.end(JSON.stringify(packument));
  });
}

function packageTrusting(publicKey, packageManagers) {
  const key = publicKey.export({ type: "spki", format: "der" }).toString("base64");
  const scheme = "ecdsa-sha2-nistp256";
  const keys = { npm: [{ expires: null, keyid: KEY_ID, keytype: scheme, scheme, key }] };
  const config = { packageManagers, sandbox: { env: { COREPACK_INTEGRITY_KEYS: JSON.stringify(keys) } } };
  const scriptTests = [{ name: "corepack ran it", script: 'test -n "$COREPACK_ROOT"' }];
  return folderWith(samplePackage({ config, entry: { scriptTests } }));
}

slowTest("via: corepack takes a manager that the trusted key signed, and no other", async () => {
  const { privateKey, publicKey } = newKey();
  const env = { npm_config_registry: (await signingRegistry(privateKey)).url };
  const run = await pkgtest(packageTrusting(publicKey, MANAGERS), ["--trust"], env);
  expectExit(run, 0);
  expect(inSuite(run, "script").map(({ status }) => status)).toEqual(["passed", "passed"]);
  expect(run.projects.flatMap(({ network }) => network)).toEqual([]);

  const forged = await pkgtest(packageTrusting(newKey().publicKey, MANAGERS.slice(1)), ["--trust"], env);
  expectExit(forged, 1);
  expect(forged.projects[0].error.message).toMatch(/Signature does not match/);
});
