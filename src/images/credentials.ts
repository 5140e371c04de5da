// Engines keep no logins: the client sends them with each pull, from where `docker login` or `podman login` left them.
import path from "node:path";
import { execa } from "execa";
import type { Environment } from "../base/environment.js";
import { findProgram } from "../base/find-program.js";
import { recordIn, stringsOf } from "../base/records.js";
import { type DockerConfig, dockerConfigFile, readJson } from "../sandbox/engines/docker/docker-config.js";
import type { RegistryCredentials } from "../sandbox/engines/engine.js";
import { registryOf } from "./reference.js";

export async function credentialsFor(
  reference: string,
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
    const credentials = await fromConfig(config ?? {}, registryOf(reference), environment);
    if (credentials) return credentials;
  }
  return undefined;
}

async function fromConfig(
  { auths = {}, credHelpers = {}, credsStore }: DockerConfig,
  registry: string | undefined,
  environment: Environment,
): Promise<RegistryCredentials | undefined> {
  const keyIn = (table: object): string | undefined =>
    Object.keys(table).find((key) => registryOf(`${key}/`) === registry);
  const helperKey = keyIn(credHelpers);
  const serveraddress = helperKey ?? keyIn(auths) ?? registry;
  if (serveraddress === undefined) return undefined;

  const helper = helperKey === undefined ? credsStore : credHelpers[helperKey];
  const helped = helper && (await fromHelper(helper, serveraddress, environment));
  if (helped) return helped;

  const { auth, identitytoken, username, password } = auths[serveraddress] ?? {};
  if (identitytoken) return { serveraddress, identitytoken };
  const [, user = username, secret = password] =
    /^([^:]*):(.*)$/s.exec(Buffer.from(auth ?? "", "base64").toString()) ?? [];
  return user && secret ? { serveraddress, username: user, password: secret } : undefined;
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
