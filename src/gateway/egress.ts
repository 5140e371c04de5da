// A connection from the guest to anywhere but the mirror.
import type { Duplex } from "node:stream";
import { HOST_MACHINE, isAddress, normaliseHost } from "../base/host-rule.js";
import { attach } from "./forward.js";
import { printable, type Ticket } from "./guard.js";
import { DRAIN_MS } from "./http-server.js";
import { type Opening, readOpening } from "./opening.js";
import { createPlainHttp, type EgressParts } from "./plain-http.js";
import { malformed, WEB_PORTS } from "./policy.js";
import type { Destination } from "./route.js";

export interface Egress {
  toHost(name: string, port: number, stream: Duplex): void;
  toProxy(stream: Duplex): void;
}

/** A client that is silent for this long is waiting for the server to speak first, as with SSH or SMTP. */
const SILENCE_MS = 200;

export function createEgress(parts: EgressParts): Egress {
  const { guard, router } = parts;
  const plainHttp = createPlainHttp(parts, tunnel);

  function tunnel(stream: Duplex, ticket: Ticket): void {
    carry(stream, ticket).catch(() => stream.destroy());
  }

  async function carry(stream: Duplex, ticket: Ticket): Promise<void> {
    const { destination } = ticket;
    // What a refused connection sends is still read for a moment, to see whether it holds a decoy.
    if (!destination) setTimeout(() => stream.destroy(), DRAIN_MS).unref();
    let dialled: Promise<Duplex> | undefined;
    const dial = (): Promise<Duplex> => (dialled ??= connect(stream, ticket));
    const mayWait = destination && !WEB_PORTS.includes(destination.port);
    const silence = mayWait ? setTimeout(() => dial().catch(() => stream.destroy()), SILENCE_MS) : undefined;
    const opening = await readOpening(stream);
    clearTimeout(silence);

    if (opening.kind === "http") {
      const early = await dialled;
      early?.unpipe().removeAllListeners("close").destroy();
      return plainHttp.serve(stream, ticket);
    }
    const watch = guard.watch(ticket.host);
    if (opening.kind === "tls") watch(opening.serverName ?? "");
    // A connection that closes without a word has tried nothing that the policy forbids.
    const isEmpty = stream.readableLength === 0 && opening.kind === "other";
    const objection = destination && !isEmpty && !stream.destroyed && objectionTo(opening, destination);
    if (objection) ticket.overrule(malformed(objection));
    if (!ticket.destination || stream.destroyed || (isEmpty && !mayWait)) {
      if (opening.kind !== "tls") watch(stream.read() ?? "");
      return void stream.destroy();
    }
    const server = await dial();
    if (opening.kind === "other") stream.on("data", watch);
    stream.pipe(server);
  }

  async function connect(stream: Duplex, ticket: Ticket): Promise<Duplex> {
    const route = ticket.destination && (await router(ticket.destination, "https"));
    if (route && "refused" in route) ticket.overrule(route.refused);
    if (!route || "refused" in route) throw new Error("refused");
    const server = await route.connect();
    attach(server, stream);
    return server;
  }

  return {
    toHost: (name, port, stream) => tunnel(stream, guard.admit(name, port, stream)),
    toProxy: (stream) => plainHttp.serve(stream),
  };
}

/** Many sites share one address, and the name inside the connection picks among them. */
function objectionTo(opening: Opening, { host, port }: Destination): string | undefined {
  if (opening.kind === "broken") return "it did not open with a well-formed TLS hello or HTTP request";
  if (opening.kind !== "tls") return WEB_PORTS.includes(port) ? `port ${port} takes only HTTP and TLS` : undefined;
  const { serverName } = opening;
  if (serverName === undefined)
    return isAddress(host) || host === HOST_MACHINE ? undefined : "its TLS hello names no host";
  return normaliseHost(serverName) === host ? undefined : `its TLS hello names another host, ${printable(serverName)}`;
}
