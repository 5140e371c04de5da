// dockerode's own attach sends its options to the container's stdin, and its demultiplexer has no backpressure.
import http from "node:http";
import { Duplex } from "node:stream";
import { text } from "node:stream/consumers";
import { type Daemon, SLOWEST_REQUEST_MS } from "./daemon.js";

const HEADER_BYTES = 8;
const STDOUT = 1;

export interface Attachment {
  /** The container's stdin and stdout as one stream. */
  stdio: Duplex;
  /** The engine has closed the connection. */
  hasEnded(): boolean;
}

export function attach(daemon: Daemon, id: string, onStderr: (chunk: Buffer) => void): Promise<Attachment> {
  return new Promise((resolve, reject) => {
    const request = http.request({
      agent: daemon.agent,
      method: "POST",
      // Podman looks for its detach keys even without a terminal, and would hold back a byte that may begin them.
      path: `/${daemon.api}/containers/${id}/attach?stream=1&stdin=1&stdout=1&stderr=1&detachKeys=`,
      headers: { Connection: "Upgrade", Upgrade: "tcp", "Content-Length": 0 },
    });
    const timer = setTimeout(
      () => request.destroy(new Error("it did not answer a request to attach")),
      SLOWEST_REQUEST_MS,
    );
    request.on("close", () => clearTimeout(timer));
    request.on("upgrade", (_response, socket, head) =>
      resolve({ stdio: demultiplex(socket, head, onStderr), hasEnded: () => socket.readableEnded }),
    );
    request.on("response", (response) => {
      const refuse = (why: string): void =>
        reject(new Error(`it answered ${response.statusCode} to a request to attach: ${why}`));
      // Podman sets the container up only now, so this is where it says what is wrong with a mount.
      if (Number(response.statusCode) >= 400) return void text(response).then(refuse, reject);
      response.destroy();
      refuse("no upgrade");
    });
    request.on("error", reject).end();
  });
}

/** Each frame is a byte that names the stream, three unused, a 32-bit length, and that many bytes. */
export function demultiplex(socket: Duplex, head: Buffer, onStderr: (chunk: Buffer) => void): Duplex {
  const stdio = new Duplex({
    read: () => void socket.resume(),
    // A write that fails shows as the end of the output.
    writev: (chunks, done) => void socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), () => done()),
    final: (done) => void socket.end(() => done()),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  let header = Buffer.alloc(0);
  let kind = 0;
  let remaining = 0;
  const take = (chunk: Buffer): void => {
    for (let rest = chunk; rest.length > 0; ) {
      const part = rest.subarray(0, remaining || HEADER_BYTES - header.length);
      rest = rest.subarray(part.length);
      if (remaining > 0) {
        remaining -= part.length;
        if (kind !== STDOUT) onStderr(part);
        else if (!stdio.push(part)) socket.pause();
        continue;
      }
      header = Buffer.concat([header, part]);
      if (header.length < HEADER_BYTES) continue;
      [kind, remaining, header] = [header.readUInt8(0), header.readUInt32BE(4), Buffer.alloc(0)];
    }
  };
  take(head);
  socket.on("data", take);
  socket.on("error", () => {});
  socket.on("close", () => stdio.push(null));
  return stdio;
}
