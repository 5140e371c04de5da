import * as z from "zod";
import { parseHostRule } from "../../base/host-rule.js";
import {
  flag,
  list,
  oneOf,
  parsed,
  positive,
  section,
  size,
  text,
  variableName,
  variables,
  whole,
} from "../../model/setting-values.js";

export const hostRules = list(
  parsed("a host such as example.com, *.example.com or example.com:8080, with no scheme or path", (rule) =>
    parseHostRule(rule) ? rule : undefined,
  ),
);

export const image = parsed("an image name such as node:{node}-alpine", (name) => name.match(/^\w[\w.:/@{}-]*$/)?.[0]);

export const portPair = section({ host: whole(1, 65535), guest: whole(1, 65535) });

const port = z.union([
  parsed("a port, or host:guest", (written) => {
    const [host, guest = host, ...rest] = written.split(":");
    return rest.length === 0 ? portPair.safeParse({ host, guest }).data : undefined;
  }),
  portPair,
]);

export const network = section({
  allow: hostRules.optional().describe("Hosts that the sandbox may reach."),
  deny: hostRules.optional().describe("Hosts to take out of a wildcard in allow."),
  installAllow: hostRules.optional().describe("Hosts that only installs and image set-up may reach."),
  allowPrivate: hostRules.optional().describe("Allowed hosts that may resolve to a private address."),
  allowRegistryTunnel: flag.optional().describe("Lets a rule that covers a registry's host open a tunnel to it."),
  onBlocked: oneOf(["warn", "fail"]).optional().describe("What a blocked attempt does to the run."),
});

export const limits = section({
  memory: size("16m").optional().describe("By default, 2g."),
  pids: whole(1).optional().describe("Processes and threads. By default, 512."),
  disk: size("1m").optional().describe("By default, 4g."),
  cpus: positive.optional().describe("By default, no cap."),
  output: size("1k").optional().describe("Kept of one command's output. By default, 1m."),
  copyOut: size("1k").optional().describe("Copied out of one sandbox. By default, 64m."),
  connections: whole(1).optional().describe("Open at once. By default, 256."),
  dnsNames: whole(1).optional().describe("Distinct names looked up. By default, 256."),
});

export const runtime = parsed(
  "the name of a container runtime, such as runsc",
  (name) => name.match(/^\w[\w.-]*$/)?.[0],
);

export const sandbox = section({
  runtime: runtime.optional().describe("The container runtime of Docker or Podman, such as runsc for gVisor."),
  image: image.optional().describe("A base image, in which {node} stands for the Node version."),
  imageMirror: text.optional().describe("The container registry to take the official Node images from."),
  setup: list(text).optional().describe("Commands that run once, as root, and are kept in the image."),
  python: flag.optional().describe("Puts Python and pip in the image."),
  env: variables.optional().describe("Variables to set."),
  passEnv: list(variableName).optional().describe("Variables to copy from the host. Their values are masked."),
  passFiles: list(text).optional().describe("Host files to show, read-only."),
  ports: list(port).optional().describe("Ports to forward on 127.0.0.1 in pkgtest shell and exec."),
  network: network.optional(),
  limits: limits.optional(),
});
