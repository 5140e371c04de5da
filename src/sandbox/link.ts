import http2 from "node:http2";
import { Duplex } from "node:stream";
import { messageOf, PkgtestError } from "../base/errors.js";
import { sanitiseLine } from "../base/sanitise.js";
import { KB } from "../base/units.js";
import { type LinkRequests, type Operation, RESULT_TRAILER } from "../model/link.js";
import type { Container } from "./engines/engine.js";
import { parseResult } from "./guest-messages.js";

/** The most that the guest can make the host hold for one stream. */
const WINDOW_BYTES = 256 * KB;

export interface Call {
  stream: Duplex;
  /** Settles once the response has been read to its end. */
  result: Promise<unknown>;
}

/** The host's end of the HTTP/2 connection over a container's stdio. */
export class Link {
  readonly #container: Container;
  readonly #session: http2.ClientHttp2Session;
  readonly #onBreak = new Set<(error: PkgtestError) => void>();
  #broken: PkgtestError | undefined;

  constructor(container: Container) {
    this.#container = container;
    this.#session = http2.connect("http://guest", {
      createConnection: () => insulated(container.stdio),
      maxSessionMemory: 128,
      settings: { enablePush: false, initialWindowSize: WINDOW_BYTES },
    });
    this.#session.on("connect", () => this.#session.destroyed || this.#session.setLocalWindowSize(WINDOW_BYTES * 16));
    this.#session.on("error", (error) => this.break(`the link to its guest failed (${messageOf(error)})`));
    for (const event of ["close", "goaway"]) this.#session.on(event, () => this.break("its guest went away"));
  }

  call<Name extends Operation>(operation: Name, request: LinkRequests[Name]): Call {
    if (this.#session.destroyed || this.#session.closed) this.break("its guest went away");
    if (this.#broken) throw this.#broken;
    const stream = this.#session.request({ ":method": "POST", ":path": `/${operation}` });
    stream.write(`${JSON.stringify(request)}\n`);
    const result = new Promise<unknown>((resolve, reject) => {
      let trailer: unknown;
      this.#onBreak.add(reject);
      stream.on("trailers", (headers) => {
        trailer = headers[RESULT_TRAILER];
      });
      stream.on("error", () => {});
      stream.on("close", () => {
        this.#onBreak.delete(reject);
        reject(this.#trouble("its guest went away"));
      });
      stream.on("end", () => {
        try {
          if (trailer === undefined) return reject(this.#trouble("its guest went away"));
          const { value, error } = parseResult(trailer);
          if (error === undefined) resolve(value);
          else reject(this.#trouble(`its guest could not ${operation} (${error})`));
        } catch (error) {
          reject(this.break(messageOf(error)));
        }
      });
    });
    result.catch(() => {});
    return { stream, result };
  }

  /** Ends the link, and with it every call. The first reason stands. */
  break(reason: string): PkgtestError {
    this.#broken ??= this.#trouble(reason);
    for (const reject of this.#onBreak) reject(this.#broken);
    this.#onBreak.clear();
    this.#session.destroy();
    return this.#broken;
  }

  #trouble(reason: string): PkgtestError {
    if (this.#broken) return this.#broken;
    const lastWords = this.#container.stderr().trim().slice(0, 500);
    return new PkgtestError(
      sanitiseLine(`The sandbox stopped working: ${reason}${lastWords && `: ${lastWords}`}`),
      "Check that the engine is running and that nothing else removes its containers (pkgtest doctor), then run again.",
    );
  }
}

/** A plain stream over the container's stdio, so that HTTP/2 takes over no handle and the engine keeps its own. */
function insulated(stdio: Duplex): Duplex {
  const pipe = new Duplex({
    read: () => void stdio.resume(),
    // Each write wakes the engine's processes and the guest, so the frames that are ready go as one.
    writev: (chunks, done) =>
      void (stdio.writable ? stdio.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), () => done()) : done()),
    destroy: (error, done) => {
      stdio.resume().end();
      done(error);
    },
  });
  stdio.on("data", (chunk) => pipe.destroyed || pipe.push(chunk) || stdio.pause());
  for (const event of ["end", "close", "error"]) stdio.on(event, () => pipe.destroy());
  return pipe;
}
