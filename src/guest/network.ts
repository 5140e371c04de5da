// The guest's listeners. They decide nothing: each lookup and connection is passed to the host.
import { once } from "node:events";
import net from "node:net";
import os from "node:os";
import type { Duplex } from "node:stream";
import type { GuestEvent, LinkRequests } from "../model/link.js";
import { GUEST_PORTS } from "../model/sandbox-paths.js";
import { serveDns } from "./dns.js";

type Target = { kind: "registry" | "proxy" } | { kind: "host"; name: string; port: number };

export interface NetworkHandlers {
  events(request: LinkRequests["events"], stream: Duplex): Promise<void>;
  answer(request: LinkRequests["answer"]): Promise<void>;
  accept(request: LinkRequests["accept"], stream: Duplex): Promise<void>;
  dial(request: LinkRequests["dial"], stream: Duplex): Promise<void>;
}

const LONGEST_NAME = 255;

export function createNetwork(): NetworkHandlers {
  const waitingSockets = new Map<number, net.Socket>();
  const waitingLookups = new Map<number, (ports?: number[]) => void>();
  /** Each name has an address of its own, so a connection tells which name it is for. */
  const addresses = new Map<string, string>();
  const listeners = new Map<string, Promise<unknown>>();
  let lastId = 0;
  let tell: (event: GuestEvent) => void = () => {};

  function listen(address: string, port: number, target: Target): Promise<unknown> {
    const key = `${address}:${port}`;
    if (!listeners.has(key)) {
      const server = net.createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) => {
        waitingSockets.set(
          ++lastId,
          socket.setNoDelay().on("error", () => {}),
        );
        tell({ type: "connection", id: lastId, ...target });
      });
      listeners.set(key, once(server.on("error", () => {}).listen(port, address), "listening"));
    }
    return listeners.get(key) as Promise<unknown>;
  }

  async function addressOf(asked: string): Promise<string | undefined> {
    const name = asked.toLowerCase();
    if (name === os.hostname() || /(^|\.)localhost$/.test(name)) return "127.0.0.1";
    if (name.endsWith(".arpa") || name.length > LONGEST_NAME) return undefined;
    const ports = await new Promise<number[] | undefined>((resolve) => {
      waitingLookups.set(++lastId, resolve);
      tell({ type: "lookup", id: lastId, name: asked });
    });
    if (!ports) return undefined;
    const address = addresses.get(name) ?? `127.77.${Math.floor(addresses.size / 250)}.${(addresses.size % 250) + 1}`;
    addresses.set(name, address);
    // A port that a test holds on every address stays the test's.
    await Promise.allSettled(ports.map((port) => listen(address, port, { kind: "host", name, port })));
    return address;
  }

  return {
    async events(_request, stream) {
      tell = (event) => stream.write(`${JSON.stringify(event)}\n`);
      await Promise.all([
        serveDns(addressOf),
        listen("127.0.0.1", GUEST_PORTS.registry, { kind: "registry" }),
        listen("127.0.0.1", GUEST_PORTS.proxy, { kind: "proxy" }),
      ]);
      tell({ type: "ready" });
      await once(stream, "close");
    },
    async answer({ id, ports }) {
      take(waitingLookups, id)?.(ports);
    },
    async accept({ id }, stream) {
      const socket = take(waitingSockets, id);
      // The host's end of the stream is the end of the connection, whether or not the client closes its side.
      await join(
        socket?.on("finish", () => socket.destroy()),
        stream,
      );
    },
    dial: ({ port }, stream) => join(net.connect({ port, host: "127.0.0.1", allowHalfOpen: true }), stream),
  };
}

/** Resolves when the socket has no more to send. */
function join(socket: net.Socket | undefined, stream: Duplex): Promise<void> {
  return new Promise((resolve) => {
    const abandon = (): void => {
      stream.unpipe().resume();
      resolve();
    };
    if (!socket || socket.destroyed) return abandon();
    stream.on("close", () => socket.end()).pipe(socket);
    socket.pipe(stream, { end: false });
    socket.on("end", resolve).on("error", abandon).on("close", abandon);
  });
}

function take<Value>(map: Map<number, Value>, id: number): Value | undefined {
  const value = map.get(id);
  map.delete(id);
  return value;
}
