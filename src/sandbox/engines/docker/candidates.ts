// Every place where an engine may listen, in the order in which they are tried.
import path from "node:path";
import type { Environment } from "../../../base/environment.js";
import type { Address } from "./address.js";
import { activeContext, dockerFolder } from "./docker-config.js";

export interface Candidate extends Address {
  /** The user named it, so they should hear if it does not answer. */
  isChosen: boolean;
}

export function candidates(name: "docker" | "podman" | "auto", environment: Environment): Candidate[] {
  const { DOCKER_HOST, CONTAINER_HOST, DOCKER_TLS_VERIFY, DOCKER_TLS, DOCKER_CERT_PATH } = environment.variables;
  const wantsTls = DOCKER_TLS_VERIFY || DOCKER_TLS || DOCKER_HOST?.endsWith(":2376");
  const tlsFolder = wantsTls ? DOCKER_CERT_PATH || dockerFolder(environment) : undefined;
  const chosen = [
    name === "podman" && CONTAINER_HOST && { host: CONTAINER_HOST, origin: "CONTAINER_HOST" },
    DOCKER_HOST && {
      host: DOCKER_HOST,
      origin: "DOCKER_HOST",
      tlsFolder,
      needsCertificates: Boolean(tlsFolder && DOCKER_CERT_PATH),
    },
    activeContext(environment),
    name === "auto" && CONTAINER_HOST && { host: CONTAINER_HOST, origin: "CONTAINER_HOST" },
  ].flatMap((address) => (address ? [{ ...address, isChosen: true }] : []));
  const usual = usualPlaces(environment)
    .filter(({ origin }) => name === "auto" || origin.includes("Podman") === (name === "podman"))
    .map((address) => ({ ...address, isChosen: false }));
  return [...chosen, ...usual].filter(
    ({ host }, index, all) => all.findIndex((other) => other.host === host) === index,
  );
}

function usualPlaces({ platform, home, variables }: Environment): Address[] {
  if (platform === "win32") {
    return [
      { origin: "Docker Desktop", host: "npipe:////./pipe/dockerDesktopLinuxEngine" },
      { origin: "Docker", host: "npipe:////./pipe/docker_engine" },
      { origin: "Podman machine", host: "npipe:////./pipe/podman-machine-default" },
    ];
  }
  const runtime = variables.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.() ?? 0}`;
  const sockets: [origin: string, folder: string | undefined, socket: string][] = [
    ["Docker", "/var/run", "docker.sock"],
    ["Docker Desktop", home, ".docker/run/docker.sock"],
    ["Docker Desktop", home, ".docker/desktop/docker.sock"],
    ["rootless Docker", runtime, "docker.sock"],
    ["Colima", variables.COLIMA_HOME || path.join(home, ".colima"), "default/docker.sock"],
    ["Colima", variables.XDG_CONFIG_HOME || path.join(home, ".config"), "colima/default/docker.sock"],
    ["Rancher Desktop", home, ".rd/docker.sock"],
    ["OrbStack", home, ".orbstack/run/docker.sock"],
    ["rootless Podman", runtime, "podman/podman.sock"],
    ["Podman", "/run", "podman/podman.sock"],
    ["Podman machine", variables.TMPDIR, "podman/podman-machine-default-api.sock"],
    ["Podman machine", home, ".local/share/containers/podman/machine/podman.sock"],
  ];
  return sockets.flatMap(([origin, folder, socket]) =>
    folder ? [{ origin, host: `unix://${path.join(folder, socket)}` }] : [],
  );
}
