import dgram from "node:dgram";
import { once } from "node:events";
import type { Answer } from "dns-packet";

const NO_SUCH_NAME = 3;

/** Answers on 127.0.0.1:53. `addressOf` gives a name's IPv4 address, or nothing where there is no such name. */
export async function serveDns(addressOf: (name: string) => Promise<string | undefined>): Promise<void> {
  const socket = dgram.createSocket("udp4");
  const answer = async (message: Buffer, sender: dgram.RemoteInfo): Promise<void> => {
    // Most sandboxes never look a name up.
    const { decode, encode, RECURSION_AVAILABLE, RECURSION_DESIRED } = await import("dns-packet");
    const { id, questions: [question] = [] } = decode(message);
    if (!question) return;
    const address = await addressOf(question.name);
    const answers: Answer[] =
      address && question.type === "A" ? [{ type: "A", name: question.name, ttl: 0, data: address }] : [];
    const flags = RECURSION_DESIRED | RECURSION_AVAILABLE | (address ? 0 : NO_SUCH_NAME);
    socket.send(encode({ type: "response", id, flags, questions: [question], answers }), sender.port, sender.address);
  };
  // A packet that is not DNS gets no answer.
  socket.on("message", (message, sender) => void answer(message, sender).catch(() => {}));
  await once(socket.bind(53, "127.0.0.1"), "listening");
  socket.on("error", () => {});
}
