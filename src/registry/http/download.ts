import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders } from "node:http";
import { pipeline, type Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import zlib from "node:zlib";
import PQueue from "p-queue";
import { PkgtestError } from "../../base/errors.js";
import { ownVersion } from "../../base/own-files.js";
import { KB } from "../../base/units.js";
import type { Emit } from "../../model/events.js";
import { shown } from "../npmrc/addresses.js";
import type { NpmConfig } from "../npmrc/npm-config.js";
import { createConnections } from "./connections.js";
import { type Dialler, systemDialler } from "./dial.js";
import { BadStatus, causeOf, explainFailure, refusal, waitBeforeRetry } from "./failures.js";
import { reasonOf } from "./reason.js";

export interface DownloadRequest {
  url: URL;
  /** The registry on whose behalf it is made. */
  registry: URL;
  headers: OutgoingHttpHeaders;
}

export interface Answer {
  status: 200 | 304 | 404;
  headers: IncomingHttpHeaders;
  body: AsyncIterable<Buffer>;
}

/** `take` reads the answer. When it throws anything but a PkgtestError, the download is tried again. */
export type Download = <Result>(request: DownloadRequest, take: (answer: Answer) => Promise<Result>) => Promise<Result>;

const MOST_REDIRECTS = 10;
/** A shorter wait passes unnoticed. */
const LONG_WAIT_MS = 5000;

export function createDownloader(
  config: NpmConfig,
  { signal, emit, dialler = systemDialler }: { signal: AbortSignal; emit: Emit; dialler?: Dialler },
): Download {
  const { transport } = config;
  const connections = createConnections(transport, dialler, signal);
  const queue = new PQueue({ concurrency: transport.atOnce });
  const announced = new Set<string>();
  const userAgent = `pkgtest/${ownVersion()} node/${process.version}`;
  signal.addEventListener("abort", () => connections.close());

  async function follow({ url: first, registry, headers }: DownloadRequest): Promise<IncomingMessage> {
    let url = first;
    for (let hops = 0; hops <= MOST_REDIRECTS; hops += 1) {
      if (!/^https?:$/.test(url.protocol)) throw new Error(`it points at a ${url.protocol} URL`);
      // Credentials are chosen afresh for each hop, so none follows a redirect to another origin.
      const access = config.accessTo(url, registry);
      const response = await connections.get(url, registry, access, { ...headers, "user-agent": userAgent });
      const { statusCode: status = 0, headers: received } = response;
      emit({ type: "debug", message: `GET ${shown(url)} ${status}` });
      // Some registries hide a private package from a stranger behind a 404.
      const isHidden = status === 404 && access.unset !== undefined && url.pathname.includes("@");
      if (status === 404 && !isHidden && received["npm-notice"]) {
        const reason = await reasonOf(response, decoded(response), config.secrets);
        emit({ type: "notice", message: `The registry has no ${shown(url)}. It says: ${reason}` });
      }
      if ([200, 304, 404].includes(status) && !isHidden) return response;
      const location = [301, 302, 303, 307, 308].includes(status) && received.location;
      const reason = location ? "" : await reasonOf(response, decoded(response), config.secrets);
      discard(response);
      if (status === 401 || status === 403 || isHidden) throw refusal(url, status, access, reason);
      if (!location) throw new BadStatus(status, received, reason);
      const next = new URL(location, url);
      if (url.protocol === "https:" && next.protocol === "http:" && !first.pathname.endsWith(".tgz")) {
        throw new Error("it redirects from https to plain http");
      }
      url = next;
    }
    throw new Error("it redirects without end");
  }

  async function attempt<Result>(request: DownloadRequest, take: (answer: Answer) => Promise<Result>): Promise<Result> {
    const response = await follow(request);
    try {
      const body = "accept-encoding" in request.headers && response.statusCode === 200 ? decoded(response) : response;
      return await take({ status: response.statusCode as Answer["status"], headers: response.headers, body });
    } finally {
      discard(response);
    }
  }

  return async (request, take) => {
    for (let tries = 1; ; tries += 1) {
      try {
        return await queue.add(() => attempt(request, take));
      } catch (error) {
        signal.throwIfAborted();
        if (error instanceof PkgtestError) throw error;
        const waitMs = waitBeforeRetry(error, tries, transport);
        if (waitMs === undefined) throw explainFailure(request.url, error, tries);
        const { host } = request.url;
        if (waitMs >= LONG_WAIT_MS && !announced.has(host)) {
          announced.add(host);
          const message = `A request to ${host} failed, and is tried again in ${Math.round(waitMs / 1000)} s: ${causeOf(error)}.`;
          emit({ type: "notice", message });
        }
        await sleep(waitMs, undefined, { signal });
      }
    }
  };
}

function decoded(response: IncomingMessage): Readable {
  if (!/gzip/i.test(response.headers["content-encoding"] ?? "")) return response;
  return pipeline(response, zlib.createGunzip({ chunkSize: 256 * KB }), () => {});
}

/** A body that has all arrived is drained, so that its connection can be used again. */
function discard(response: IncomingMessage): void {
  if (response.complete) response.resume();
  else response.destroy();
}
