// One GET over a pooled connection. Redirects, retries and statuses are the caller's business.
import http from "node:http";
import https from "node:https";
import type { Socket } from "node:net";
import tls from "node:tls";
import { PkgtestError } from "../../base/errors.js";
import { hostOf } from "../../base/host-rule.js";
import type { Access } from "../npmrc/npm-config.js";
import { portOf, type Transport } from "../npmrc/transport.js";
import { type Dialler, proxyHeaders, requestOfProxy, sniOf, takesRequests, tunnelThrough } from "./dial.js";
import { isPublicAddress } from "./public-address.js";

export interface Connections {
  get(url: URL, registry: URL, access: Access, headers: http.OutgoingHttpHeaders): Promise<http.IncomingMessage>;
  close(): void;
}

export function createConnections(transport: Transport, dialler: Dialler, signal: AbortSignal): Connections {
  const agents = new Map<string, http.Agent>();

  async function connect(url: URL, registry: URL): Promise<Socket> {
    const proxy = transport.proxyFor(url);
    if (proxy) return tunnelThrough(proxy, hostOf(url), portOf(url), transport.authorities());
    const addresses = await dialler.resolve(hostOf(url));
    const leadsInside = url.hostname !== registry.hostname && !addresses.every(isPublicAddress);
    if (leadsInside && (await dialler.resolve(hostOf(registry))).every(isPublicAddress)) {
      throw new PkgtestError(
        `The registry ${registry.host} points at ${url.host}, which is on a private network.`,
        "A public registry has no reason to. Check the registry in your .npmrc and the project's.",
      );
    }
    return dialler.connect(addresses, portOf(url));
  }

  function createAgent(url: URL, registry: URL, { cert, key }: Access): http.Agent {
    const isSecure = url.protocol === "https:";
    const agent = new (isSecure ? https : http).Agent({ keepAlive: true });
    // Parsing a bundle of authorities takes tens of milliseconds, so an origin's connections share one context.
    const secureContext = isSecure ? tls.createSecureContext({ ca: transport.authorities(), cert, key }) : undefined;
    const host = hostOf(url);
    const secure = (socket: Socket): Socket => {
      socket.allowHalfOpen = false;
      return isSecure ? tls.connect({ socket, host, servername: sniOf(host), secureContext }) : socket;
    };
    return Object.assign(agent, {
      createConnection(_options: unknown, done: (error: unknown, socket?: Socket) => void): void {
        connect(url, registry)
          .then(secure)
          .then((socket) => done(null, socket), done);
      },
    });
  }

  function start(url: URL, registry: URL, access: Access, headers: http.OutgoingHttpHeaders): http.ClientRequest {
    const proxy = transport.proxyFor(url);
    if (url.protocol === "http:" && takesRequests(proxy)) {
      const all = { ...headers, host: url.host, ...proxyHeaders(proxy) };
      return requestOfProxy(proxy, transport.authorities(), { path: url.href, headers: all });
    }
    const key = `${url.origin} ${registry.hostname} ${access.cert ?? ""}`;
    const agent = agents.get(key) ?? createAgent(url, registry, access);
    agents.set(key, agent);
    return (url.protocol === "https:" ? https : http).request(url, { agent, headers });
  }

  return {
    get: (url, registry, access, headers) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        const { authorization } = access;
        const request = start(url, registry, access, authorization ? { ...headers, authorization } : headers);
        let response: http.IncomingMessage | undefined;
        const fail = (error: Error): void => {
          (response ?? request).destroy(error);
          reject(error);
        };
        const abort = (): void => fail(signal.reason);
        const stall = (): void => fail(new Error(`it sent nothing for ${transport.stallMs / 1000} s`));
        const headersDue = transport.stallMs > 0 ? setTimeout(stall, transport.stallMs) : undefined;
        signal.addEventListener("abort", abort);
        request.on("error", reject).on("close", () => {
          clearTimeout(headersDue);
          signal.removeEventListener("abort", abort);
        });
        request.on("response", (answer) => {
          clearTimeout(headersDue);
          response = answer.on("error", () => {});
          request.setTimeout(transport.stallMs, stall);
          if (transport.stallMs > 0)
            watchPace(request, transport.stallMs * 3, () => fail(new Error("its answer came at a trickle")));
          resolve(answer);
        });
        request.end();
      }),
    close() {
      for (const agent of agents.values()) agent.destroy();
    },
  };
}

/** A byte now and then would keep the stall timer from ever firing. */
function watchPace(request: http.ClientRequest, everyMs: number, onTrickle: () => void): void {
  let before = request.socket?.bytesRead ?? 0;
  const timer = setInterval(() => {
    const now = request.socket?.bytesRead ?? 0;
    if (now - before < 4096) onTrickle();
    before = now;
  }, everyMs).unref();
  request.on("close", () => clearInterval(timer));
}
