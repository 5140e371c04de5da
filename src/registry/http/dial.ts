// Opens TCP connections from the host, directly or through the user's proxy.

import dns from "node:dns/promises";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { formatAuthority, hostOf, isAddress } from "../../base/host-rule.js";
import { groupBy } from "../../base/lists.js";
import { basicAuthorization, loginOf } from "../npmrc/addresses.js";
import { portOf } from "../npmrc/transport.js";

/** The machine's network. Tests put their own in its place. */
export interface Dialler {
  resolve(host: string): Promise<string[]>;
  /** Connects to one of these very addresses, with no further lookup. */
  connect(addresses: string[], port: number): Promise<net.Socket>;
}

const CONNECT_MS = 20_000;
const HEAD_START_MS = 250;

export const systemDialler: Dialler = {
  resolve: async (host) => (await dns.lookup(host, { all: true })).map(({ address }) => address),
  connect: (addresses, port) =>
    firstToAnswer(alternating(addresses).map((host) => () => net.connect({ host, port, allowHalfOpen: true }))),
};

/** Node's own fallback gives up on an address when it tries the next, which on a slow link is before any can answer. */
export function firstToAnswer(attempts: (() => net.Socket)[]): Promise<net.Socket> {
  return new Promise((resolve, reject) => {
    const [waiting, open, errors] = [[...attempts], new Set<net.Socket>(), [] as Error[]];
    let next: NodeJS.Timeout | undefined;
    const end = (winner?: net.Socket): void => {
      clearTimeout(next);
      clearTimeout(limit);
      waiting.length = 0;
      for (const socket of open) if (socket !== winner) socket.destroy();
      open.clear();
      if (winner) resolve(winner.setNoDelay());
      else reject(errors[0] ?? new Error("no answer"));
    };
    const limit = setTimeout(end, CONNECT_MS).unref();
    const start = (): void => {
      clearTimeout(next);
      const socket = waiting.shift()?.();
      if (!socket && open.size === 0) end();
      if (!socket) return;
      open.add(socket);
      next = setTimeout(start, HEAD_START_MS).unref();
      socket.once("connect", () => end(socket));
      socket.on("error", (error) => {
        errors.push(error);
        if (open.delete(socket)) start();
      });
    };
    start();
  });
}

/** IPv6 and IPv4 in turn, so that a network which has only one of them is soon tried with it. */
function alternating(addresses: string[]): string[] {
  const families = groupBy(addresses, net.isIP);
  return addresses.flatMap((_, index) => families.flatMap((family) => family[index] ?? []));
}

export async function tunnelThrough(proxy: URL, host: string, port: number, ca?: string): Promise<net.Socket> {
  if (proxy.protocol.startsWith("socks")) return tunnelThroughSocks(proxy, host, port);
  const authority = formatAuthority(host, port);
  return new Promise((resolve, reject) => {
    const headers = { host: authority, ...proxyHeaders(proxy) };
    const request = requestOfProxy(proxy, ca, { method: "CONNECT", path: authority, headers, timeout: CONNECT_MS });
    request.on("timeout", () => request.destroy(new Error("no answer")));
    request.on("error", (error) => reject(new Error(`the proxy ${proxy.host} failed`, { cause: error })));
    request.on("connect", ({ statusCode }, socket, head) => {
      socket.on("error", () => {}).setTimeout(0);
      if (head.length > 0) socket.unshift(head);
      if (statusCode === 200) return resolve(socket);
      socket.destroy();
      reject(new Error(`the proxy ${proxy.host} answered ${statusCode}`));
    });
    request.end();
  });
}

/** Plain HTTP is handed to an HTTP proxy as a request, since many refuse a tunnel to port 80. */
export function takesRequests(proxy: URL | undefined): proxy is URL {
  return proxy?.protocol.startsWith("http") === true;
}

export function requestOfProxy(proxy: URL, ca: string | undefined, options: http.RequestOptions): http.ClientRequest {
  const host = hostOf(proxy);
  const target = { ...options, host, port: portOf(proxy), agent: false };
  return proxy.protocol === "http:" ? http.request(target) : https.request({ ...target, ca, servername: sniOf(host) });
}

export function proxyHeaders(proxy: URL): Record<string, string> {
  const login = loginOf(proxy);
  return login ? { "proxy-authorization": basicAuthorization(login) } : {};
}

export function sniOf(host: string): string {
  return isAddress(host) ? "" : host;
}

async function tunnelThroughSocks(proxy: URL, host: string, port: number): Promise<net.Socket> {
  const { SocksClient } = (await import("socks")).default;
  const [, userId, password] = /^(.*?):(.*)$/s.exec(loginOf(proxy) ?? "") ?? [];
  const type = proxy.protocol.startsWith("socks4") ? 4 : 5;
  const { socket } = await SocksClient.createConnection({
    proxy: { host: hostOf(proxy), port: Number(proxy.port) || 1080, type, userId, password },
    command: "connect",
    destination: { host, port },
    timeout: CONNECT_MS,
  }).catch((error: Error) => {
    throw new Error(`the proxy ${proxy.host} failed: ${error.message}`);
  });
  return socket.on("error", () => {});
}
