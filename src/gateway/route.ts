// How an allowed connection leaves the host.

import type { Socket } from "node:net";
import { formatAuthority, HOST_MACHINE, isAddress } from "../base/host-rule.js";
import { type Dialler, takesRequests, tunnelThrough } from "../registry/http/dial.js";
import { isPublicAddress } from "../registry/http/public-address.js";
import type { Transport } from "../registry/npmrc/transport.js";
import type { Refusal } from "./policy.js";

export interface Destination {
  host: string;
  port: number;
  mayBePrivate: boolean;
}

export type Route = { refused: Refusal } | { connect(): Promise<Socket>; requestsTo?: URL };

/** `requestsTo` is the user's proxy, where that takes plain HTTP as requests. Rejects when a name does not resolve. */
export type Router = (destination: Destination, protocol: "http" | "https") => Promise<Route>;

const LOOPBACK = ["127.0.0.1", "::1"];

export function createRouter(transport: Transport, dialler: Dialler): Router {
  return async ({ host, port, mayBePrivate }, protocol) => {
    if (host === HOST_MACHINE) return { connect: () => dialler.connect(LOOPBACK, port) };
    const proxy = transport.proxyFor(new URL(`${protocol}://${formatAuthority(host, port)}`));
    // Behind a proxy the host often has no DNS of its own.
    const resolve = (): Promise<string[]> =>
      dialler.resolve(host).catch((error) => (proxy ? [] : Promise.reject(error)));
    const addresses = isAddress(host) ? [host] : await resolve();
    if (!mayBePrivate && !addresses.every(isPublicAddress)) {
      return {
        refused: {
          reason: "it resolves to a private address, which takes sandbox.network.allowPrivate",
          code: "sandbox.network.allowPrivate",
        },
      };
    }
    // The addresses that were checked are the ones dialled, so a second answer from DNS has no say.
    if (!proxy) return { connect: () => dialler.connect(addresses, port) };
    const connect = (): Promise<Socket> => tunnelThrough(proxy, host, port, transport.authorities());
    return { connect, requestsTo: protocol === "http" && takesRequests(proxy) ? proxy : undefined };
  };
}
