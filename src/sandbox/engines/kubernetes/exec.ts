// A command in a pod, with its stdin and stdout as one stream. Unlike attach, exec copies nothing into the node's logs.
// Kubernetes' own client has no backpressure, so this speaks the protocol: each message begins with its channel's number.
import { Duplex } from "node:stream";
import WebSocket from "ws";
import { recordIn } from "../../../base/records.js";
import { KB } from "../../../base/units.js";
import { PULSE_MS, SILENCE_MS } from "../../../model/link.js";
import { stderrHead } from "../stderr-head.js";
import { ANSWER_WITHIN_MS, type Api, ApiError, refusalIn } from "./api.js";
import { CONTAINER } from "./pod.js";

const PROTOCOLS = ["v5.channel.k8s.io", "v4.channel.k8s.io"];
const [STDIN, STDOUT, STDERR, STATUS] = [0, 1, 2, 3];
const LARGEST_MESSAGE = 32 * KB;

/** The command exited, this end hung up, or the connection broke. */
export type Ending = { exitCode: number } | { isHungUp: true } | { trouble: string };

export interface Exec {
  /** Ending it hangs up, which ends the command's stdin. */
  stdio: Duplex;
  stderr(): string;
  ended: Promise<Ending>;
  ending(): Ending | undefined;
  /** For how long nothing has come from the API server, and from the command. */
  silence(): { ofServer: number; ofCommand: number };
  /** Ends it as a broken connection would. */
  breakOff(trouble: string): void;
}

export async function exec(api: Api, pod: string, command: string[]): Promise<Exec> {
  const query = new URLSearchParams({ container: CONTAINER, stdin: "true", stdout: "true", stderr: "true" });
  for (const word of command) query.append("command", word);
  const options = { ...(await api.options()), perMessageDeflate: false, handshakeTimeout: ANSWER_WITHIN_MS };
  const socket = new WebSocket(
    `${api.server}${api.pods}/${pod}/exec?${query}`,
    PROTOCOLS,
    options as WebSocket.ClientOptions,
  );
  return new Promise((resolve, reject) => {
    socket.on("open", () => resolve(over(socket)));
    socket.on("error", (error) => reject(new ApiError(error.message)));
    socket.on("unexpected-response", (_request, response) => {
      void refusalIn(response)
        .then(reject)
        .finally(() => socket.terminate());
    });
  });
}

function over(socket: WebSocket): Exec {
  const stderr = stderrHead();
  const status = stderrHead();
  const heardAt = { server: performance.now(), command: performance.now() };
  let ending: Ending | undefined;
  const end = (how: Ending): void => {
    ending ??= endingIn(status.text()) ?? how;
    socket.terminate();
  };
  const stdio = new Duplex({
    read: () => socket.resume(),
    // A write that fails shows as the end of the output.
    write(chunk: Buffer, _encoding, done) {
      for (let start = 0; start === 0 || start < chunk.length; start += LARGEST_MESSAGE) {
        const isLast = start + LARGEST_MESSAGE >= chunk.length;
        const message = Buffer.concat([Buffer.of(STDIN), chunk.subarray(start, start + LARGEST_MESSAGE)]);
        socket.send(message, () => isLast && done());
      }
    },
    final(done) {
      end({ isHungUp: true });
      done();
    },
    destroy(error, done) {
      end({ isHungUp: true });
      done(error);
    },
  });
  socket.on("message", (message: Buffer) => {
    const [channel, bytes] = [message[0], message.subarray(1)];
    heardAt.server = heardAt.command = performance.now();
    if (channel === STDERR) stderr.add(bytes);
    if (channel === STATUS) status.add(bytes);
    if (channel === STDOUT && bytes.length > 0 && !stdio.push(bytes)) socket.pause();
  });
  socket.on("pong", () => {
    heardAt.server = performance.now();
  });
  const pulse = setInterval(() => {
    if (performance.now() - heardAt.server > SILENCE_MS) end({ trouble: "it went silent" });
    else socket.ping();
  }, PULSE_MS).unref();
  const ended = new Promise<Ending>((resolve) => {
    socket.on("close", () => {
      clearInterval(pulse);
      ending ??= endingIn(status.text()) ?? { trouble: "it was closed" };
      stdio.push(null);
      resolve(ending);
    });
  });
  return {
    stdio,
    stderr: stderr.text,
    ended,
    ending: () => ending,
    silence: () => ({ ofServer: performance.now() - heardAt.server, ofCommand: performance.now() - heardAt.command }),
    breakOff: (trouble) => end({ trouble }),
  };
}

function endingIn(text: string): Ending | undefined {
  const { status, details, message } = recordIn(text) ?? {};
  if (status === undefined) return undefined;
  if (status === "Success") return { exitCode: 0 };
  const causes: { reason?: string; message?: string }[] = Object(details).causes ?? [];
  const exit = causes.find(({ reason }) => reason === "ExitCode");
  return exit ? { exitCode: Number(exit.message) } : { trouble: String(message) };
}
