// Tells what protocol a connection speaks from its first bytes, and leaves them in the stream.
import type { Duplex } from "node:stream";
import { KB } from "../base/units.js";
import { readClientHello, TLS_HANDSHAKE } from "./client-hello.js";

export type Opening =
  | { kind: "tls"; serverName?: string }
  | { kind: "http" | "other" }
  /** It looked like TLS or HTTP, and was malformed, too long or too slow. */
  | { kind: "broken" };

const MOST_BYTES = 24 * KB;
const PATIENCE_MS = 10_000;

/** The time runs from the first byte: a client may open a connection well before it needs it. */
export function readOpening(stream: Duplex): Promise<Opening> {
  return new Promise((resolve) => {
    let bytes = Buffer.alloc(0);
    let timer: NodeJS.Timeout | undefined;
    const finish = (opening: Opening): void => {
      clearTimeout(timer);
      stream.off("readable", onReadable).off("end", onEnd).off("close", giveUp);
      if (bytes.length > 0 && stream.readable) stream.unshift(bytes);
      resolve(opening);
    };
    const giveUp = (): void => finish({ kind: "broken" });
    const onEnd = (): void => finish({ kind: bytes.length === 0 ? "other" : "broken" });
    const onReadable = (): void => {
      const chunk: Buffer | null = stream.read();
      if (chunk === null) return;
      bytes = Buffer.concat([bytes, chunk]);
      const opening = classify(bytes.subarray(0, MOST_BYTES));
      if (opening) finish(opening);
      else if (bytes.length >= MOST_BYTES) giveUp();
      else timer ??= setTimeout(giveUp, PATIENCE_MS).unref();
    };
    if (stream.destroyed) return giveUp();
    stream.on("readable", onReadable).on("end", onEnd).on("close", giveUp);
  });
}

/** Undefined while more bytes are needed. */
function classify(bytes: Buffer): Opening | undefined {
  if (bytes[0] === TLS_HANDSHAKE) {
    const hello = readClientHello(bytes);
    if (hello.state === "partial") return undefined;
    return hello.state === "whole" ? { kind: "tls", serverName: hello.serverName } : { kind: "broken" };
  }
  const text = bytes.toString("latin1");
  if (/^[\r\n]*[A-Z-]{1,20} +\S+ +HTTP\/1\.\d\r?\n/.test(text)) return { kind: "http" };
  return /^[\r\n]*[A-Z-]{0,20}$|^[\r\n]*[A-Z-]{1,20} [^\n]*$/.test(text) ? undefined : { kind: "other" };
}
