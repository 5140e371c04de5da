// The guest's DNS server, with a stand-in for its socket.
import dgram from "node:dgram";
import { EventEmitter } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { decode, encode } from "dns-packet";
import fc from "fast-check";
import { expect, vi } from "vitest";
import { serveDns } from "../../../src/guest/dns.js";
import { damaged, fuzz, noise } from "../../support/fuzz.js";

const query = (name, type) => encode({ type: "query", id: 7, questions: [{ name, type }] });

/** Gives a function that sends one packet, and gives what came back. */
async function startServer() {
  const replies = [];
  const socket = Object.assign(new EventEmitter(), {
    bind() {
      setImmediate(() => socket.emit("listening"));
      return socket;
    },
    send: (packet) => replies.push(packet),
  });
  const spy = vi.spyOn(dgram, "createSocket").mockReturnValue(socket);
  await serveDns(async (name) => (name === "a.test" ? "127.77.0.1" : undefined)).finally(() => spy.mockRestore());
  return async (packet) => {
    socket.emit("message", packet, { address: "127.0.0.1", port: 5000 });
    await nextTurn();
    return replies.splice(0);
  };
}

fuzz("a damaged DNS query gets at most one answer, with no other name's address, and stops nothing", 500, async () => {
  const ask = await startServer();
  // The last two are pointers: to the name itself, and past the packet's end.
  const pieces = [".", Buffer.of(0), Buffer.of(0xc0, 12), Buffer.of(0xff, 0xff)];
  const queries = [query("a.test", "A"), query("a.test", "AAAA"), query(`${"b".repeat(63)}.test`, "A")];
  return fc.asyncProperty(fc.oneof(noise, ...queries.map((each) => damaged(each, pieces))), async (packet) => {
    const replies = await ask(packet);
    expect(replies.length).toBeLessThanOrEqual(1);
    for (const reply of replies) {
      expect(reply.readUInt16BE()).toBe(packet.readUInt16BE());
      const hasAddress = reply.readUInt16BE(6) > 0;
      if (hasAddress) expect(decode(packet).questions[0]).toMatchObject({ name: "a.test", type: "A" });
    }
    expect(decode((await ask(queries[0]))[0]).answers).toMatchObject([{ data: "127.77.0.1" }]);
  });
});
