// Plain HTTP from the guest, to a host that it looked up or through the proxy port.

import type http from "node:http";
import type { Duplex } from "node:stream";
import { finished } from "node:stream/promises";
import type { Transport } from "../registry/npmrc/transport.js";
import { attach, headOfAnswer, relayAnswer, startForwarding } from "./forward.js";
import type { Guard, Ticket } from "./guard.js";
import { createHttpServer, drain, headOf } from "./http-server.js";
import { malformed } from "./policy.js";
import type { Router } from "./route.js";

export interface PlainHttp {
  /** Without a ticket the connection is to the proxy port, and each request names its own host. */
  serve(stream: Duplex, ticket?: Ticket): void;
}

export interface EgressParts {
  guard: Guard;
  router: Router;
  transport: Transport;
}

const REFUSAL = "HTTP/1.1 403 Blocked by pkgtest\r\nconnection: close\r\ncontent-length: 0\r\n\r\n";

export function createPlainHttp(
  { guard, router, transport }: EgressParts,
  tunnel: (stream: Duplex, ticket: Ticket) => void,
): PlainHttp {
  const tickets = new WeakMap<Duplex, Ticket>();

  /** Undefined when it may not go, or cannot. */
  async function send(
    request: http.IncomingMessage,
    ticket: Ticket,
    upgrade: boolean,
  ): Promise<http.ClientRequest | undefined> {
    const { destination } = ticket;
    const route = destination && (await router(destination, "http"));
    if (route && "refused" in route) ticket.overrule(route.refused);
    else if (destination && route) return startForwarding(request, destination, route, { transport, upgrade });
    return undefined;
  }

  function ticketFor(request: http.IncomingMessage, holder: Duplex | http.ServerResponse): Ticket {
    const known = tickets.get(request.socket);
    if (known) return known;
    const target = request.url ?? "";
    const authority = request.method === "CONNECT" ? target : /^http:\/\/(?:[^/?@]*@)?([^/?]*)/i.exec(target)?.[1];
    if (authority === undefined) return { host: "the proxy", overrule() {} };
    const [, name = authority, digits] = /^(.*):(\d{1,5})$/.exec(authority) ?? [];
    return guard.admit(name, Number(digits ?? (request.method === "CONNECT" ? 443 : 80)), holder);
  }

  const server = createHttpServer(async (request, response) => {
    const ticket = ticketFor(request, response);
    const watch = guard.watch(ticket.host);
    watch(headOf(request));
    const outgoing = await send(request, ticket, false).catch(() => undefined);
    if (!outgoing) {
      await drain(request, watch);
      // A program that was not told of a proxy sees what it would with no network, and no page to mistake for a file.
      if (tickets.has(request.socket)) request.socket.destroy();
      else response.writeHead(ticket.destination ? 502 : 403, { connection: "close" }).end();
      return;
    }
    outgoing.on("error", () => response.headersSent || response.destroy());
    outgoing.on("response", (answer) => {
      try {
        relayAnswer(answer, response);
      } catch {
        response.destroy();
      }
    });
    request.on("data", watch).pipe(outgoing);
    await finished(response).finally(() => outgoing.destroy());
  });

  server.on("connect", (request, stream: Duplex, head: Buffer) => {
    const ticket = tickets.get(stream);
    // An allowed host must not be used as a proxy to others.
    if (ticket) {
      ticket.overrule(malformed("it was asked to be a proxy"));
      return void stream.destroy();
    }
    const granted = ticketFor(request, stream);
    guard.watch(granted.host)(headOf(request));
    if (!granted.destination) return void stream.end(REFUSAL, () => stream.destroy());
    stream.write("HTTP/1.1 200 Connection established\r\n\r\n");
    if (head.length > 0) stream.unshift(head);
    tunnel(stream, granted);
  });

  server.on("upgrade", async (request, stream: Duplex, head: Buffer) => {
    const ticket = ticketFor(request, stream);
    const watch = guard.watch(ticket.host);
    watch(headOf(request) + head.toString("latin1"));
    // Cleartext HTTP/2 could name another host in every request, so only a WebSocket is taken.
    if (request.headers.upgrade?.toLowerCase() !== "websocket")
      ticket.overrule(malformed("it asked for an unknown protocol"));
    const outgoing = await send(request, ticket, true).catch(() => undefined);
    if (!outgoing) return void stream.destroy();
    stream.on("close", () => outgoing.destroy());
    outgoing.on("error", () => stream.destroy());
    outgoing.on("response", ({ statusCode }) =>
      stream.end(`HTTP/1.1 ${statusCode} \r\nconnection: close\r\n\r\n`, () => stream.destroy()),
    );
    outgoing.on("upgrade", (answer, socket, early) => {
      stream.write(Buffer.concat([Buffer.from(headOfAnswer(answer), "latin1"), early]));
      attach(socket, stream);
      socket.write(head);
      stream.pipe(socket);
    });
    outgoing.end();
  });

  server.on("clientError", (error: Error & { rawPacket?: Buffer }, stream: Duplex) => {
    guard.watch(tickets.get(stream)?.host ?? "the proxy")(error.rawPacket ?? "");
    stream.destroy();
  });

  return {
    serve(stream, ticket) {
      if (ticket) tickets.set(stream, ticket);
      server.emit("connection", stream);
    },
  };
}
