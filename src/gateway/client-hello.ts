// Reads the server's name from the start of a TLS connection (RFC 8446 section 4.1.2, RFC 6066 section 3).

export type ClientHello = { state: "partial" } | { state: "invalid" } | { state: "whole"; serverName?: string };

export const TLS_HANDSHAKE = 0x16;
const CLIENT_HELLO = 1;
const SERVER_NAME = 0;

export function readClientHello(bytes: Buffer): ClientHello {
  // A handshake message may be cut into any number of records.
  const fragments: Buffer[] = [];
  let received = 0;
  let needed = Number.POSITIVE_INFINITY;
  for (let at = 0; received < needed; ) {
    if (bytes.length < at + 5) return { state: "partial" };
    const length = bytes.readUInt16BE(at + 3);
    if (bytes[at] !== TLS_HANDSHAKE || bytes[at + 1] !== 3 || length === 0) return { state: "invalid" };
    at += 5 + length;
    if (bytes.length < at) return { state: "partial" };
    fragments.push(bytes.subarray(at - length, at));
    received += length;
    if (received >= 4 && received - length < 4) needed = 4 + Buffer.concat(fragments).readUIntBE(1, 3);
  }
  const message = Buffer.concat(fragments);
  if (message[0] !== CLIENT_HELLO || received > needed) return { state: "invalid" };
  try {
    const [serverName, ...others] = serverNames(new Fields(message.subarray(4)));
    // Of two names, the server might take the one that was not checked.
    return others.length > 0 ? { state: "invalid" } : { state: "whole", serverName };
  } catch {
    return { state: "invalid" };
  }
}

function serverNames(hello: Fields): string[] {
  hello.take(2 + 32); // version, random
  for (const lengthBytes of [1, 2, 1]) hello.vector(lengthBytes); // session, ciphers, compression
  const names: string[] = [];
  const extensions = hello.isEmpty() ? hello : hello.vector(2);
  while (!extensions.isEmpty()) {
    const type = extensions.take(2).readUInt16BE();
    const data = extensions.vector(2);
    if (type !== SERVER_NAME) continue;
    const list = data.vector(2);
    while (!list.isEmpty()) {
      list.take(1); // the kind of name
      names.push(list.vector(2).bytes.toString("latin1"));
    }
  }
  return names;
}

class Fields {
  bytes: Buffer;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  isEmpty(): boolean {
    return this.bytes.length === 0;
  }

  take(count: number): Buffer {
    if (count > this.bytes.length) throw new RangeError("a field runs past the end of the message");
    const taken = this.bytes.subarray(0, count);
    this.bytes = this.bytes.subarray(count);
    return taken;
  }

  vector(lengthBytes: number): Fields {
    return new Fields(this.take(this.take(lengthBytes).readUIntBE(0, lengthBytes)));
  }
}
