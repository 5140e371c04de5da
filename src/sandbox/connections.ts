import { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../base/errors.js";
import type { SandboxNetwork } from "../gateway/session.js";
import { readEvents } from "./guest-messages.js";
import type { Call, Link } from "./link.js";

/** Beyond the open connections: lookups and refusals that the guest has yet to see through. */
const SPARE_STREAMS = 512;

/** Passes the guest's lookups and connections to the gateway. Resolves once the guest is listening. */
export function serveNetwork(link: Link, network: SandboxNetwork, mostConnections: number): Promise<void> {
  const events = link.call("events", {});
  let open = 0;
  const counted = (call: Call): Call => {
    open += 1;
    call.stream.on("close", () => {
      open -= 1;
    });
    return call;
  };

  return new Promise((resolve, reject) => {
    const serve = async (): Promise<void> => {
      for await (const event of readEvents(events.stream)) {
        while (open > mostConnections + SPARE_STREAMS) await sleep(10);
        if (event.type === "ready") resolve();
        else if (event.type === "lookup") {
          const answer = { id: event.id, ports: network.lookup(event.name) };
          counted(link.call("answer", answer)).stream.resume().end();
        } else network.accept(event, connectionOver(counted(link.call("accept", { id: event.id }))));
      }
      await events.result;
    };
    events.result.catch(reject);
    serve().then(
      () => reject(link.break("its guest went away")),
      (error: unknown) => reject(link.break(messageOf(error))),
    );
  });
}

/**
 * One TCP connection over a call. Destroying it ends the stream in good order: HTTP/2 servers treat a run of resets as
 * an attack, and would drop the whole link.
 */
export function connectionOver({ stream }: Call): Duplex {
  const connection = new Duplex({
    read: () => void stream.resume(),
    write: (chunk, _encoding, done) => void (stream.writable ? stream.write(chunk, () => done()) : done()),
    final: (done) => {
      stream.end();
      done();
    },
    destroy: (error, done) => {
      stream.resume().end();
      done(error);
    },
  });
  stream.on("data", (chunk) => connection.destroyed || connection.push(chunk) || stream.pause());
  stream.on("end", () => connection.push(null));
  stream.on("close", () => stream.readableEnded || connection.destroy());
  return connection.on("error", () => {});
}
