// Opens a connection to an engine, for each kind of address that DOCKER_HOST can hold.
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import type { Duplex } from "node:stream";
import type { Environment } from "../../../base/environment.js";
import { hostOf } from "../../../base/host-rule.js";
import { dialSsh } from "./ssh.js";

export interface Address {
  /** As in DOCKER_HOST. */
  host: string;
  /** Where it came from, for messages. */
  origin: string;
  /** Asks for TLS. The folder may hold `ca.pem`, `cert.pem` and `key.pem`. */
  tlsFolder?: string;
  /** The user has named that folder, so it is a mistake if it has none of them. */
  needsCertificates?: boolean;
}

export type Dial = () => Duplex;

export async function diallerFor(
  { host, tlsFolder, needsCertificates }: Address,
  environment: Environment,
): Promise<Dial> {
  const [, scheme = "tcp", rest = ""] = /^(?:([a-z]+):\/\/)?(.*)$/s.exec(host) ?? [];
  if (scheme === "unix") return () => net.connect({ path: rest || "/var/run/docker.sock" });
  if (scheme === "npipe") return () => net.connect({ path: pipeName(rest || "./pipe/docker_engine") });
  if (!["ssh", "tcp", "http", "https"].includes(scheme) || !URL.canParse(`tcp://${rest}`)) {
    throw new Error("not a unix://, npipe://, tcp:// or ssh:// address");
  }
  const url = new URL(`tcp://${rest}`);
  if (scheme === "ssh") return () => dialSsh(url, environment);

  const isSecure = tlsFolder !== undefined || scheme === "https";
  const target = { host: hostOf(url), port: Number(url.port || (isSecure ? 2376 : 2375)) };
  if (!isSecure) return () => net.connect({ ...target, noDelay: true });

  const tls = await import("node:tls");
  const [ca, cert, key] = ["ca.pem", "cert.pem", "key.pem"].map((name) => {
    const file = tlsFolder && path.join(tlsFolder, name);
    return file && fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  });
  if (needsCertificates && !ca && !cert) {
    throw new Error(
      `TLS is asked for, and ${tlsFolder} has neither ca.pem nor cert.pem. On a GitLab runner of your own, add "/certs/client" to the volumes in its config.toml`,
    );
  }
  const servername = net.isIP(target.host) ? undefined : target.host;
  return () => tls.connect({ ...target, servername, ca, cert, key, rejectUnauthorized: true }).setNoDelay(true);
}

/** Docker writes npipe:////./pipe/name, Podman npipe://\\.\pipe\name, and other clients npipe://./pipe/name. */
function pipeName(address: string): string {
  return `//${address.replace(/^[\\/]+/, "")}`.replaceAll("/", "\\");
}
