// HTTP over the guest's connections, which are streams and not sockets.
import http from "node:http";
import type { Duplex } from "node:stream";
import { KB, MB } from "../base/units.js";

export type Handler = (request: http.IncomingMessage, response: http.ServerResponse) => Promise<void>;

const MOST_PIPELINED = 32;
/** Of a request that goes nowhere, how much is searched for decoys, and for how long. */
const MOST_DRAINED = 16 * MB;
export const DRAIN_MS = 3000;

/** A connection's requests are handled one at a time, so that pipelining cannot multiply what the host holds open. */
export function createHttpServer(handle: Handler): http.Server {
  const queues = new WeakMap<Duplex, { last: Promise<void>; length: number }>();
  const server = http.createServer({ requireHostHeader: false, maxHeaderSize: 64 * KB }, (request, response) => {
    const { socket } = request;
    const queue = queues.get(socket) ?? { last: Promise.resolve(), length: 0 };
    queues.set(socket, queue);
    queue.length += 1;
    if (queue.length > MOST_PIPELINED) return void socket.destroy();
    queue.last = queue.last
      .then(() => (socket.destroyed ? undefined : handle(request, response)))
      .catch(() => void socket.destroy())
      .finally(() => {
        queue.length -= 1;
      });
  });
  // Otherwise Node tells clients that an idle connection lasts five seconds.
  server.keepAliveTimeout = 0;
  return server;
}

export function headOf({ url, rawHeaders }: http.IncomingMessage): string {
  return `${url}\n${rawHeaders.join("\n")}\n`;
}

/** Reads what is left of a request that will not be sent on. */
export function drain(request: http.IncomingMessage, watch: (piece: Buffer) => unknown): Promise<void> {
  return new Promise((resolve) => {
    if (request.readableEnded || request.destroyed) return resolve();
    const timer = setTimeout(resolve, DRAIN_MS).unref();
    const finish = (): void => {
      clearTimeout(timer);
      resolve();
    };
    let bytes = 0;
    request.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= MOST_DRAINED) watch(chunk);
      else finish();
    });
    request.on("end", finish).on("close", finish).resume();
  });
}
