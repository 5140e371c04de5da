import fs from "node:fs/promises";
import tls from "node:tls";
import type { Environment } from "../base/environment.js";
import { GUEST_PORTS, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import type { Transport } from "../registry/npmrc/transport.js";
import type { Policy } from "./policy.js";
import type { GatewaySession } from "./session.js";

const AUTHORITIES_FILE = `${SANDBOX_PATHS.scratch}/authorities.pem`;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[A-Za-z0-9+/=\s]+-----END CERTIFICATE-----/g;
const HOST_VARIABLES = [
  "NODE_EXTRA_CA_CERTS",
  "SSL_CERT_FILE",
  "GIT_SSL_CAINFO",
  "CURL_CA_BUNDLE",
  "REQUESTS_CA_BUNDLE",
];
const GUEST_VARIABLES = [...HOST_VARIABLES, "PIP_CERT"];

export async function guestSettings(
  policy: Policy,
  transport: Transport,
  environment: Environment,
): ReturnType<GatewaySession["guestSettings"]> {
  const env: Record<string, string> = {};
  // Names reach the host through DNS, whatever the program. An address can only be asked of a proxy.
  if (policy.listsAddress) {
    const proxy = `http://127.0.0.1:${GUEST_PORTS.proxy}`;
    for (const [name, value] of Object.entries({
      http_proxy: proxy,
      https_proxy: proxy,
      no_proxy: "127.0.0.1,localhost",
    })) {
      env[name] = value;
      env[name.toUpperCase()] = value;
    }
    env.NODE_USE_ENV_PROXY = "1";
  }
  const extras = policy.allowsAnything ? await extraAuthorities(transport, environment) : [];
  if (extras.length === 0) return { env, files: [] };
  for (const name of GUEST_VARIABLES) env[name] = AUTHORITIES_FILE;
  // Most of those variables replace the usual authorities, so the file holds them too.
  const contents = `${[...new Set([...extras, ...tls.rootCertificates])].join("\n")}\n`;
  return { env, files: [{ path: AUTHORITIES_FILE, contents }] };
}

/** Certificates alone: such a file may also hold a private key. */
async function extraAuthorities(transport: Transport, { variables }: Environment): Promise<string[]> {
  const files = new Set(HOST_VARIABLES.flatMap((name) => variables[name] || []));
  const texts = await Promise.all([...files].map((file) => fs.readFile(file, "utf8").catch(() => "")));
  return [transport.authorities() ?? "", ...texts].flatMap((text) => text.match(CERTIFICATE) ?? []);
}
