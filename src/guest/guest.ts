// The main process of every sandbox. It serves the host over stdin and stdout, and exits when they close.

import http2 from "node:http2";
import { Duplex } from "node:stream";
import { type LinkRequests, type Operation, RESULT_TRAILER } from "../model/link.js";
import { createExec, resize } from "./exec.js";
import { archive, list, read, unpack, write } from "./files.js";
import { createNetwork } from "./network.js";
import { endAfterSilence, podFacts } from "./pod.js";

type Handler<Name extends Operation> = (request: LinkRequests[Name], stream: Duplex) => Promise<unknown>;

const WINDOW_BYTES = 4 * 1024 * 1024;

const isInPod = process.argv.includes("--pod");
/** Given where no cgroup of the sandbox's own counts its processes. */
const mostTasks = Number(/--most-tasks (\d+)/.exec(process.argv.join(" "))?.[1]) || undefined;
if (isInPod) process.stdout.write(`${JSON.stringify(podFacts())}\n`);

const handlers: { [Name in Operation]: Handler<Name> } = {
  exec: createExec(mostTasks),
  resize,
  write,
  unpack,
  archive,
  read,
  list,
  ...createNetwork(),
};

const server = http2.createServer({ maxSessionMemory: 256, settings: { initialWindowSize: WINDOW_BYTES } });
server.on("session", (session) => {
  session.setLocalWindowSize(WINDOW_BYTES * 4);
  if (isInPod) endAfterSilence(session);
  session.on("close", () => process.exit(0));
});
server.on("stream", (stream, headers) => void serve(stream, String(headers[":path"]).slice(1) as Operation));
server.emit("connection", stdio());

async function serve(stream: http2.ServerHttp2Stream, operation: Operation): Promise<void> {
  let result: { value: unknown } | { error: string };
  stream.on("error", () => {});
  stream.respond({ ":status": 200 }, { waitForTrailers: true, sendDate: false } as http2.ServerStreamResponseOptions);
  stream.on("wantTrailers", () =>
    stream.sendTrailers({ [RESULT_TRAILER]: encodeURIComponent(JSON.stringify(result)) }),
  );
  try {
    result = { value: await handlers[operation](JSON.parse(await firstLine(stream)), stream) };
  } catch (error) {
    result = { error: String(error).slice(0, 1000) };
  }
  stream.end();
  if (operation !== "accept" && operation !== "dial") stream.resume();
}

function firstLine(stream: Duplex): Promise<string> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    stream.on("data", function take(chunk: Buffer) {
      const end = chunk.indexOf("\n");
      chunks.push(end < 0 ? chunk : chunk.subarray(0, end));
      if (end < 0) return;
      stream.pause().off("data", take);
      if (end + 1 < chunk.length) stream.unshift(chunk.subarray(end + 1));
      resolve(Buffer.concat(chunks).toString());
    });
  });
}

function stdio(): Duplex {
  const pipe = new Duplex({
    read: () => void process.stdin.resume(),
    // Each write wakes the engine's processes and the host, so the frames that are ready go as one.
    writev: (chunks, done) => void process.stdout.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), done),
  });
  process.stdin.on("data", (chunk) => pipe.push(chunk) || process.stdin.pause());
  process.stdin.on("end", () => process.exit(0));
  for (const stream of [process.stdin, process.stdout]) stream.on("error", () => process.exit(0));
  return pipe;
}
