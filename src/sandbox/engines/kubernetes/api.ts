// Requests to the API server. One that it cannot answer just now is made again.
import http, { type IncomingMessage } from "node:http";
import https, { type RequestOptions } from "node:https";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { recordIn } from "../../../base/records.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import type { Access } from "./kubeconfig.js";

export const ANSWER_WITHIN_MS = 30_000;
const OUTAGE_MS = 300_000;
/** A server that has just started refuses everyone until it has read the roles. */
const RECOVERY_MS = 20_000;
const LOGIN_MS = 60_000;
const WATCH_SECONDS = 5;

/** `status` is absent where no answer came. */
export class ApiError extends Error {
  readonly status?: number;

  constructor(message: string, status?: number) {
    super(sanitiseLine(message).slice(0, 600));
    this.status = status;
  }
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof ApiError ? error.status : undefined;
}

export class Api {
  readonly server: string;
  readonly namespace: string;
  /** The path of the namespace's pods. */
  readonly pods: string;
  readonly #access: Access;
  readonly #tell: (message: string) => void;
  #login?: { options: Promise<RequestOptions>; at: number };
  #troubleAt = Number.NEGATIVE_INFINITY;
  /** Shared, so that the projects of a run do not each wait out a cluster that is gone. */
  #downSince?: number;

  constructor(access: Access, tell: (message: string) => void) {
    this.server = access.server;
    this.namespace = access.namespace;
    this.pods = `/api/v1/namespaces/${encodeURIComponent(access.namespace)}/pods`;
    this.#access = access;
    this.#tell = tell;
  }

  /** Shared for a while, so that pods which start together do not each run the credential plug-in. */
  options(): Promise<RequestOptions> {
    if (!this.#login || performance.now() - this.#login.at > LOGIN_MS) {
      const options = this.#access.logIn().catch((error: unknown) => {
        const message = sanitiseLine(`the login to the cluster failed: ${messageOf(error).trim()}`);
        throw new PkgtestError(message, "Check that `kubectl get pods` works, and asks you nothing.");
      });
      this.#login = { options, at: performance.now() };
    }
    return this.#login.options;
  }

  /** One try. */
  async request<Value>(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Value> {
    const answer = await text(await this.#send(method, path, body, signal)).catch(asUnanswered);
    const value = recordIn(answer);
    if (!value) throw new ApiError("what answers is not the Kubernetes API");
    return value as Value;
  }

  /** Waits out a server that is down, busy or starting. */
  async persistently<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    for (let tries = 0; ; tries++) {
      try {
        const result = await work();
        this.#downSince = undefined;
        return result;
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof ApiError)) throw error;
        const { status = 500 } = error;
        const isDown = status === 429 || status >= 500;
        const isStarting = (status === 401 || status === 403) && this.isRecovering;
        if (isDown) {
          this.noteTrouble();
          this.#downSince ??= performance.now();
        }
        if (status === 401) this.#login = undefined;
        const mayPass = isDown
          ? performance.now() - Number(this.#downSince) < OUTAGE_MS
          : isStarting || (status === 401 && tries === 0);
        if (!mayPass) throw error;
        if (tries > 1 && isDown) this.#tell(`Waiting for the cluster's API: ${error.message}`);
        await sleep(Math.min(200 * 2 ** tries, 2000), undefined, { signal });
      }
    }
  }

  get isRecovering(): boolean {
    return performance.now() - this.#troubleAt < RECOVERY_MS;
  }

  noteTrouble(): void {
    this.#troubleAt = performance.now();
  }

  /** A pod's changes since that version, for a few seconds. It ends early if the pod is deleted, or at any trouble. */
  async *changesOf<Value>(name: string, version: string | undefined, signal: AbortSignal): AsyncGenerator<Value> {
    const query = `watch=1&fieldSelector=metadata.name%3D${name}&resourceVersion=${version}&timeoutSeconds=${WATCH_SECONDS}`;
    let response: IncomingMessage | undefined;
    try {
      response = await this.#send("GET", `${this.pods}?${query}`, undefined, signal);
      const lines = createInterface({ input: response });
      response.on("close", () => lines.close());
      for await (const line of lines) {
        const { type, object } = recordIn(line) ?? {};
        if (type !== "MODIFIED") return;
        yield object as Value;
      }
    } catch {
      await sleep(500, undefined, { signal });
    } finally {
      response?.on("error", () => {}).destroy();
    }
  }

  async #send(method: string, path: string, body?: object, signal?: AbortSignal): Promise<IncomingMessage> {
    const options = await this.options();
    const content = body ? JSON.stringify(body) : "";
    const headers = {
      ...options.headers,
      "content-type": "application/json",
      "content-length": Buffer.byteLength(content),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const { request } = this.server.startsWith("http:") ? http : https;
      const sent = request(
        this.server + path,
        { ...options, method, headers, signal, timeout: ANSWER_WITHIN_MS },
        resolve,
      );
      sent.on("timeout", () => sent.destroy(new Error("it did not answer in time")));
      sent.on("error", reject).end(content);
    }).catch(asUnanswered);
    if (Number(response.statusCode) < 300) return response;
    throw await refusalIn(response);
  }
}

export async function refusalIn(response: IncomingMessage): Promise<ApiError> {
  const answer = await text(response).catch(() => "");
  return new ApiError(
    String(recordIn(answer)?.message ?? (answer.trim() || response.statusMessage)),
    response.statusCode,
  );
}

function asUnanswered(error: unknown): never {
  throw new ApiError(messageOf(error));
}
