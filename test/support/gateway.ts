// The registry client and the gateway in this process, with a stand-in for the guest and for the machine's network.
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import { Duplex } from "node:stream";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { readEnvironment } from "../../src/base/environment.js";
import { createGateway } from "../../src/gateway/gateway.js";
import { openRegistry } from "../../src/registry/open.js";
import { folderWith } from "./cli.js";

export const NO_NETWORK = {
  allow: [],
  deny: [],
  installAllow: [],
  allowPrivate: [],
  allowRegistryTunnel: false,
  onBlocked: "warn",
};
const LIMITS = { disk: 4 * 1024 ** 3, connections: 64, dnsNames: 100 };
export const NO_RETRY_WAIT = { npm_config_fetch_retry_mintimeout: "1" };

/** Resolves from a table and connects to loopback, whatever address it is given. No packet leaves the machine. */
export function fakeDialler(table = {}, ports = {}) {
  const dialler = {
    resolved: [],
    dialled: [],
    async resolve(host) {
      dialler.resolved.push(host);
      const addresses = host === "127.0.0.1" ? [host] : table[host];
      if (!addresses) throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: "ENOTFOUND" });
      return typeof addresses === "function" ? addresses() : addresses;
    },
    async connect(addresses, port) {
      dialler.dialled.push(`${addresses.join()}:${port}`);
      const socket = net.connect({ host: "127.0.0.1", port: ports[port] ?? port, allowHalfOpen: true });
      await once(socket, "connect");
      return socket.on("error", () => {});
    },
  };
  return dialler;
}

/** `user` and `project` are the texts of the two .npmrc files. */
export async function openClient({ user = "", project = "", variables = {}, cache = folderWith(), ...options } = {}) {
  const home = folderWith({ ".npmrc": user });
  const folder = folderWith({ ".npmrc": project, "package.json": {} });
  const own = { HOME: home, PREFIX: path.join(home, "prefix"), PKGTEST_CACHE_DIR: cache };
  const environment = readEnvironment({ ...own, ...NO_RETRY_WAIT, ...variables }, folder);
  const notices = [];
  const emit = (event) => event.type === "notice" && notices.push(event.message);
  const defaults = {
    folder,
    npmrcFiles: [],
    offline: false,
    signal: new AbortController().signal,
    dialler: fakeDialler(),
  };
  const client = await openRegistry({ ...defaults, environment, emit, ...options });
  onTestFinished(() => client.close());
  return { client, environment, notices, cache };
}

export async function openSession({
  network = {},
  limits = {},
  decoys = [],
  dialler = fakeDialler(),
  ...options
} = {}) {
  const { client, environment, cache } = await openClient({ dialler, ...options });
  const gateway = createGateway({ registry: client, environment, dialler });
  onTestFinished(() => gateway.close());
  const session = gateway.open({
    network: { ...NO_NETWORK, ...network },
    limits: { ...LIMITS, ...limits },
    decoys,
  });
  /** The guest's end of a new connection, to `registry`, `proxy` or `name:port`. */
  const connect = (to) => {
    const [guest, host] = streamPair();
    const [, name, port] = /^(.*):(\d+)$/s.exec(to) ?? [];
    session.accept(port ? { kind: "host", name, port: Number(port) } : { kind: to }, host);
    return guest;
  };
  const request = (to, target, options) => requestOver(connect(to), target, options);
  return {
    session,
    client,
    cache,
    dialler,
    connect,
    request,
    mirror: (target, options) => request("registry", target, options),
  };
}

/** Rejects when the connection is dropped. */
export async function requestOver(stream, target, { body = undefined, ...options } = {}) {
  const request = http.request({ path: target, createConnection: () => stream, ...options }).end(body);
  const [response] = await once(request, "response");
  const bytes = await buffer(response);
  stream.destroy();
  return {
    status: response.statusCode,
    headers: response.headers,
    bytes,
    text: `${bytes}`,
    json: () => JSON.parse(`${bytes}`),
  };
}

/** All that comes back until the host closes the connection. */
export async function untilClosed(stream) {
  return (await buffer(stream)).toString("latin1");
}

function streamPair() {
  const ended = [false, false];
  const end = (side) => {
    if (!ended[side]) setImmediate(() => pair[1 - side].push(null));
    ended[side] = true;
  };
  const pair = [0, 1].map((side) =>
    new Duplex({
      read() {},
      write(chunk, _encoding, done) {
        setImmediate(() => pair[1 - side].push(chunk));
        setImmediate(done);
      },
      final: (done) => done(end(side)),
      destroy: (error, done) => done(end(side) ?? error),
    }).on("error", () => {}),
  );
  return pair;
}
