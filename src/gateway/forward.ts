// Sends a plain HTTP request on. It is built anew, so that it names the host that was allowed and no other.
import http from "node:http";
import type { Duplex } from "node:stream";
import { formatAuthority } from "../base/host-rule.js";
import { proxyHeaders, requestOfProxy } from "../registry/http/dial.js";
import type { Transport } from "../registry/npmrc/transport.js";
import type { Destination, Route } from "./route.js";

const NOT_PASSED_ON = /^(host|connection|keep-alive|proxy-.*|te|upgrade|expect|forwarded|x-forwarded-host)$/i;

/** The request is started, and has no body yet. */
export async function startForwarding(
  request: http.IncomingMessage,
  { host, port }: Destination,
  route: Exclude<Route, { refused: unknown }>,
  { transport, upgrade }: { transport: Transport; upgrade: boolean },
): Promise<http.ClientRequest> {
  const authority = formatAuthority(host, port === 80 ? undefined : port);
  const path = originForm(request.url ?? "/");
  const connection = upgrade ? { connection: "upgrade", upgrade: "websocket" } : { connection: "close" };
  const kept = Object.entries(request.headers).filter(([name]) => !NOT_PASSED_ON.test(name));
  const headers = { host: authority, ...Object.fromEntries(kept), ...connection };
  const { method } = request;
  const proxy = route.requestsTo;
  if (proxy) {
    const viaProxy = { method, path: `http://${authority}${path}`, headers: { ...headers, ...proxyHeaders(proxy) } };
    return requestOfProxy(proxy, transport.authorities(), viaProxy);
  }
  const socket = await route.connect();
  try {
    return http.request({ method, path, headers, createConnection: () => socket });
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export function relayAnswer(answer: http.IncomingMessage, response: http.ServerResponse): void {
  const kept = Object.entries(answer.headers).filter(
    ([name]) => !/^(connection|keep-alive|transfer-encoding|proxy-.*)$/.test(name),
  );
  response.writeHead(answer.statusCode ?? 502, Object.fromEntries(kept)).flushHeaders();
  answer.on("error", () => response.destroy()).pipe(response);
}

export function headOfAnswer({ statusCode, statusMessage, rawHeaders }: http.IncomingMessage): string {
  const lines = rawHeaders.map((text, index) => (index % 2 === 0 ? `${text}: ` : `${text}\r\n`));
  return `HTTP/1.1 ${statusCode} ${statusMessage}\r\n${lines.join("")}\r\n`;
}

/** Passes on what the server sends, and ties its life to the guest's connection. */
export function attach(server: Duplex, guest: Duplex): void {
  if (guest.destroyed) return void server.destroy();
  guest.on("close", () => server.destroy());
  server.on("error", () => guest.destroy()).pipe(guest);
  server.on("close", () => (guest.writableFinished ? guest.destroy() : guest.end(() => guest.destroy())));
}

/** A server takes the host from an absolute target before the Host header. */
function originForm(target: string): string {
  const path = target.replace(/^[a-z][\w+.-]*:\/\/[^/?]*/i, "");
  return path.startsWith("/") ? path : `/${path}`;
}
