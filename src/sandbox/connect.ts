import fs from "node:fs/promises";
import type { Duplex, Readable } from "node:stream";
import { messageOf } from "../base/errors.js";
import { sandboxMode } from "../base/host-files.js";
import { MB } from "../base/units.js";
import type { SandboxNetwork } from "../gateway/session.js";
import type { Limits } from "../model/config.js";
import { connectionOver, serveNetwork } from "./connections.js";
import { EngineMemoryError } from "./engine-memory.js";
import type { Container, Mount } from "./engines/engine.js";
import { hostTar } from "./engines/host-tar.js";
import { parseListing, parseOutcome } from "./guest-messages.js";
import { type Call, Link } from "./link.js";
import { noticingLoss, throwIfLost } from "./lost.js";
import type { Command, FileEntry, Outcome, Sandbox, SandboxFile } from "./sandbox.js";

/** How long the guest may take over anything but a command, and how long past a command's timeout. */
const PATIENCE_MS = 120_000;
const GRACE_MS = 15_000;
const LONGEST_LISTING = 8 * MB;
const KILLED = 137;

/** Waits for a container's guest, and serves its network. The caller still removes the container if this rejects. */
export async function connectSandbox(container: Container, network: SandboxNetwork, limits: Limits): Promise<Sandbox> {
  const link = new Link(container);
  await patiently(link, serveNetwork(link, network, limits.connections)).catch(async (error: unknown) => {
    await throwIfLost(container);
    throw error;
  });
  const sandbox = new LinkedSandbox(container, link);
  return container.whyLost ? noticingLoss(sandbox, container) : sandbox;
}

/** Does by copying what a mount does, for an engine that cannot see the host's files. */
export async function streamIn(
  sandbox: Sandbox,
  { source, target }: Mount,
  platform: NodeJS.Platform = process.platform,
): Promise<void> {
  const stat = await fs.stat(source);
  if (!stat.isFile()) return sandbox.unpack(target, await hostTar(await fs.realpath(source), ".", platform));
  const mode = sandboxMode(stat.mode, false, platform);
  await sandbox.writeFiles([{ path: target, contents: await fs.readFile(source), mode }]);
}

class LinkedSandbox implements Sandbox {
  readonly #container: Container;
  readonly #link: Link;

  constructor(container: Container, link: Link) {
    this.#container = container;
    this.#link = link;
  }

  async exec({ stdin, onOutput, ...request }: Command): Promise<Outcome> {
    const { stream, result } = this.#link.call("exec", request);
    stream.on("data", onOutput);
    if (stdin) stdin.pipe(stream);
    else stream.end();

    // The guest keeps the timeout, but the code under test can stop the guest.
    let overdue = false;
    const giveUp = (): void => {
      overdue = true;
      this.#link.break("its guest stopped answering");
    };
    const backstop = request.timeoutMs === undefined ? undefined : setTimeout(giveUp, request.timeoutMs + GRACE_MS);
    try {
      const { engineOutOfMemory, ...outcome } = this.#parsed(parseOutcome, await result);
      const limit = outcome.limit ?? (await this.#container.takeLimitHit());
      if (engineOutOfMemory && !limit) throw new EngineMemoryError();
      return { ...outcome, limit };
    } catch (error) {
      const limit = overdue ? undefined : await this.#container.takeLimitHit();
      if (overdue || limit) return { exitCode: KILLED, timedOut: overdue, limit, fatal: true };
      throw error;
    } finally {
      clearTimeout(backstop);
      stdin?.unpipe(stream);
      stream.end();
    }
  }

  async resize(rows: number, columns: number): Promise<void> {
    await this.#collect(this.#link.call("resize", { rows, columns }), 0);
  }

  async writeFiles(files: SandboxFile[]): Promise<void> {
    const encoded = files.map((file) =>
      "contents" in file
        ? { path: file.path, mode: file.mode, base64: Buffer.from(file.contents).toString("base64") }
        : file,
    );
    await this.#collect(this.#link.call("write", { files: encoded }), 0);
  }

  async unpack(folder: string, tar: Readable, isCompressed?: boolean): Promise<void> {
    const { stream, result } = this.#link.call("unpack", { folder, isCompressed });
    tar.on("error", (error) => this.#link.break(`files could not be copied in (${error.message})`));
    tar.pipe(stream).resume();
    await patiently(this.#link, result, PATIENCE_MS * 5).finally(() => tar.destroy());
  }

  async archive(folder: string, file: string, maxBytes: number): Promise<void> {
    const handle = await fs.open(file, "w");
    try {
      const copy = this.#receive(this.#link.call("archive", { folder }), maxBytes, (chunk) => handle.appendFile(chunk));
      await patiently(this.#link, copy, PATIENCE_MS * 5);
    } finally {
      await handle.close();
    }
  }

  async readFile(path: string, maxBytes: number): Promise<Buffer | undefined> {
    const marked = await this.#collect(this.#link.call("read", { path, maxBytes }), maxBytes + 1);
    return marked.length === 0 ? undefined : marked.subarray(1);
  }

  async listFiles(folders: string[], skip: string[] = []): Promise<FileEntry[]> {
    const listing = await this.#collect(this.#link.call("list", { folders, skip }), LONGEST_LISTING);
    return this.#parsed(parseListing, listing.toString());
  }

  dial(port: number): Duplex {
    return connectionOver(this.#link.call("dial", { port }));
  }

  close(): Promise<void> {
    this.#link.break("it was closed");
    return this.#container.remove();
  }

  async #collect(call: Call, maxBytes: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    await patiently(
      this.#link,
      this.#receive(call, maxBytes, async (chunk) => chunks.push(chunk)),
    );
    return Buffer.concat(chunks);
  }

  async #receive({ stream, result }: Call, maxBytes: number, take: (chunk: Buffer) => Promise<unknown>): Promise<void> {
    let received = 0;
    try {
      for await (const chunk of stream.end()) {
        received += chunk.length;
        if (received > maxBytes) throw new Error("its guest sent more than was asked for");
        await take(chunk);
      }
    } catch (error) {
      throw this.#link.break(messageOf(error));
    }
    await result;
  }

  #parsed<Input, Output>(parse: (input: Input) => Output, input: Input): Output {
    try {
      return parse(input);
    } catch (error) {
      throw this.#link.break(messageOf(error));
    }
  }
}

async function patiently<Result>(link: Link, work: Promise<Result>, limitMs: number = PATIENCE_MS): Promise<Result> {
  const timer = setTimeout(() => link.break("its guest stopped answering"), limitMs);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
  }
}
