// Engines keep no logins: the client sends them with each pull, from where `docker login` or `podman login` left them.
import path from "node:path";
import { execa } from "execa";
import type { Environment } from "../../base/environment.js";
import { findProgram } from "../../base/find-program.js";
import { recordIn, stringsOf } from "../../base/records.js";
import { type DockerConfig, dockerConfigFile, readJson } from "./docker/docker-config.js";
import type { RegistryCredentials } from "./engine.js";
import { hostOfLogin, splitReference } from "./image-reference.js";

/** `defaultRegistry` is the name under which the engine's own client keeps the login for Docker Hub. */
export async function credentialsFor(
  reference: string,
  defaultRegistry: string,
  environment: Environment,
): Promise<RegistryCredentials | undefined> {
  const { REGISTRY_AUTH_FILE, XDG_RUNTIME_DIR, DOCKER_AUTH_CONFIG } = environment.variables;
  const files = [
    REGISTRY_AUTH_FILE,
    dockerConfigFile(environment),
    XDG_RUNTIME_DIR && path.join(XDG_RUNTIME_DIR, "containers", "auth.json"),
    path.join(environment.home, ".config", "containers", "auth.json"),
  ];
  const configs = [recordIn(DOCKER_AUTH_CONFIG), ...files.map((file) => (file ? readJson<DockerConfig>(file) : {}))];
  for (const config of configs) {
    const credentials = await fromConfig(
      config ?? {},
      splitReference(reference).registry ?? defaultRegistry,
      environment,
    );
    if (credentials) return credentials;
  }
  return undefined;
}

async function fromConfig(
  { auths, credHelpers, credsStore }: DockerConfig,
  server: string,
  environment: Environment,
): Promise<RegistryCredentials | undefined> {
  const helperKey = keyFor(server, credHelpers);
  // A store holds logins that `auths` does not list.
  const serveraddress = helperKey ?? keyFor(server, auths) ?? server;
  const helper = helperKey === undefined ? credsStore : credHelpers?.[helperKey];
  const helped = helper && (await fromHelper(helper, serveraddress, environment));
  if (helped) return helped;

  const { auth, identitytoken, username, password } = auths?.[serveraddress] ?? {};
  if (identitytoken) return { serveraddress, identitytoken };
  const [, user = username, secret = password] =
    /^([^:]*):(.*)$/s.exec(Buffer.from(auth ?? "", "base64").toString()) ?? [];
  return user && secret ? { serveraddress, username: user, password: secret } : undefined;
}

/** Docker Desktop keeps tokens for its own use under longer keys of the same host, so the shortest is the login. */
function keyFor(server: string, table: object | undefined): string | undefined {
  const keys = Object.keys(table ?? {}).filter((key) => hostOfLogin(key) === hostOfLogin(server));
  return keys.includes(server) ? server : keys.sort((a, b) => a.length - b.length)[0];
}

/** A helper with no login for that registry fails, and the pull goes on without one. */
async function fromHelper(
  name: string,
  serveraddress: string,
  environment: Environment,
): Promise<RegistryCredentials | undefined> {
  const program = findProgram(`docker-credential-${name}`, environment);
  if (!program) return undefined;
  const options = {
    input: serveraddress,
    env: environment.variables,
    extendEnv: false,
    reject: false,
    timeout: 60_000,
  };
  const { stdout } = await execa(program, ["get"], options);
  const { Username, Secret } = stringsOf(recordIn(stdout));
  if (!Username || !Secret) return undefined;
  return Username === "<token>"
    ? { serveraddress, identitytoken: Secret }
    : { serveraddress, username: Username, password: Secret };
}
