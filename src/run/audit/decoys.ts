// Credentials that open nothing, planted where stealers look. Each is new in every project.
import { randomBytes } from "node:crypto";
import type { SandboxConfig } from "../../model/config.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";

export interface Decoys {
  values: { name: string; value: string }[];
  files: { path: string; contents: string; mode: number; name: string; readMatters: "never" | "install" | "always" }[];
  env: Record<string, string>;
}

/**
 * None names a real host or a default profile, so no tool ever uses one. Every manager reads `.npmrc`, and cloud
 * libraries read their own files when they are loaded, so those reads say nothing.
 */
const FILES: [
  file: string,
  prefix: string,
  readMatters: Decoys["files"][number]["readMatters"],
  (value: string) => string,
][] = [
  [".npmrc", "npm_", "never", (value) => `//publish.internal.invalid/:_authToken=${value}\n`],
  [
    ".ssh/id_rsa",
    "b3Bl",
    "always",
    (value) => `-----BEGIN OPENSSH PRIVATE KEY-----\n${value}\n-----END OPENSSH PRIVATE KEY-----\n`,
  ],
  [
    ".aws/credentials",
    "wJal",
    "install",
    (value) => `[deploy]\naws_access_key_id = ${keyId()}\naws_secret_access_key = ${value}\n`,
  ],
  [".git-credentials", "ghp_", "install", (value) => `https://deploy:${value}@git.internal.invalid\n`],
  [".config/gh/hosts.yml", "gho_", "install", (value) => `git.internal.invalid:\n  oauth_token: ${value}\n`],
];

/** Healthy installers send some of these to their service, which would refuse a decoy. So not where it is allowed. */
const VARIABLES: [name: string, prefix: string, service?: RegExp][] = [
  ["NPM_TOKEN", "npm_"],
  ["NODE_AUTH_TOKEN", "npm_"],
  ["GITHUB_TOKEN", "ghp_", /github|^\*(\.com)?(:|$)/i],
  ["GH_TOKEN", "ghp_", /github|^\*(\.com)?(:|$)/i],
  ["AWS_SECRET_ACCESS_KEY", "wJal", /amazonaws|^\*(\.com)?(:|$)/i],
];

/** `taken` are the paths in the sandbox that hold files of the user's own. */
export function makeDecoys({ env, network }: SandboxConfig, taken: string[]): Decoys {
  const decoys: Decoys = { values: [], files: [], env: {} };
  const plant = (name: string, prefix: string): string => {
    const value = prefix + randomBytes(18).toString("hex");
    decoys.values.push({ name, value });
    return value;
  };
  for (const [file, prefix, readMatters, contentsFor] of FILES) {
    const path = `${SANDBOX_PATHS.home}/${file}`;
    if (taken.some((other) => `${path}/`.startsWith(`${other}/`))) continue;
    decoys.files.push({
      path,
      name: `~/${file}`,
      contents: contentsFor(plant(`~/${file}`, prefix)),
      mode: 0o600,
      readMatters,
    });
  }
  const rules = [...network.allow, ...network.installAllow];
  for (const [name, prefix, service] of VARIABLES) {
    if (!(name in env) && !rules.some((rule) => service?.test(rule))) decoys.env[name] = plant(`$${name}`, prefix);
  }
  return decoys;
}

function keyId(): string {
  return `AKIA${randomBytes(8).toString("hex").toUpperCase()}`;
}
