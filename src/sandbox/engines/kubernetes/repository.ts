// kubernetes.imageRepository, through the API of container registries. Images are put together here, with no engine.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { Environment } from "../../../base/environment.js";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { memoize } from "../../../base/memoize.js";
import { recordIn, stringsOf } from "../../../base/records.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import { sha256 } from "../../../base/sha256.js";
import { MB } from "../../../base/units.js";
import type { Architecture } from "../../../model/names.js";
import { credentialsFor } from "../registry-logins.js";

const MANIFEST = "application/vnd.oci.image.manifest.v1+json";
const ANSWER_WITHIN_MS = 30 * 60 * 1000;
/** As for Docker, only a registry on this machine may do without TLS. */
const IS_LOCAL = /^(localhost|127(\.\d+){3})(:\d+)?$/;

interface Blob {
  mediaType: string;
  digest: string;
  size: number;
}

export interface Pushed {
  /** By digest, so that what a pod runs cannot change under it. */
  reference: string;
  layers: Blob[];
}

interface Manifest {
  config: Blob;
  layers: Blob[];
}

export class Repository {
  readonly name: string;
  readonly #url: URL;
  readonly #environment: Environment;
  readonly #architecture: Architecture;
  readonly #signal: AbortSignal;
  readonly #login = memoize(String, () => credentialsFor(this.name, "docker.io", this.#environment));
  #authorization?: string;

  constructor(name: string, architecture: Architecture, environment: Environment, signal: AbortSignal) {
    const [host = "", ...rest] = name.split("/");
    this.name = name;
    this.#url = new URL(`${IS_LOCAL.test(host) ? "http" : "https"}://${host}/v2/${rest.join("/")}/`);
    this.#environment = environment;
    this.#architecture = architecture;
    this.#signal = signal;
  }

  /** By a tag or a digest. */
  async find(version: string): Promise<(Pushed & Manifest) | undefined> {
    const response = await this.#send("GET", `manifests/${version}`, { accept: MANIFEST });
    const text = await response.text();
    if (response.status === 404) return undefined;
    const manifest = recordIn(text) as Manifest | undefined;
    if (!Array.isArray(manifest?.layers)) throw this.#trouble(`its image ${version} is not one that pkgtest made`);
    return { ...manifest, reference: `${this.name}@sha256:${sha256(text)}` };
  }

  /** `under` is the reference of an image here to build on, or else the variables of an image that has only this layer. */
  async push(tag: string, tar: Readable, under: string | string[]): Promise<Pushed> {
    const parent = typeof under === "string" ? await this.#read(under) : { layers: [], ids: [], variables: under };
    const { layer, id } = await this.#pushLayer(tar);
    const config = JSON.stringify({
      architecture: this.#architecture === "x64" ? "amd64" : this.#architecture,
      os: "linux",
      config: { Env: parent.variables },
      rootfs: { type: "layers", diff_ids: [...parent.ids, id] },
    });
    const ofConfig = {
      mediaType: "application/vnd.oci.image.config.v1+json",
      digest: `sha256:${sha256(config)}`,
      size: Buffer.byteLength(config),
    };
    await this.#upload(ofConfig, () => config);
    const layers = [...parent.layers, layer];
    const manifest = JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST, config: ofConfig, layers });
    await this.#send("PUT", `manifests/${tag}`, { "content-type": MANIFEST }, () => manifest);
    return { reference: `${this.name}@sha256:${sha256(manifest)}`, layers };
  }

  async #read(reference: string): Promise<{ layers: Blob[]; ids: string[]; variables: string[] }> {
    const found = await this.find(reference.slice(reference.indexOf("@") + 1));
    const response = found && (await this.#send("GET", `blobs/${found.config.digest}`));
    if (!found || !response?.ok) throw this.#trouble(`it no longer has ${reference}`);
    const { config, rootfs } = Object(recordIn(await response.text()));
    return { layers: found.layers, ids: rootfs.diff_ids, variables: config.Env };
  }

  /** Through a file, since a registry is told a layer's hash and size before its bytes. */
  async #pushLayer(tar: Readable): Promise<{ layer: Blob; id: string }> {
    const folder = await fs.promises.mkdtemp(path.join(os.tmpdir(), "pkgtest-layer-"));
    const file = path.join(folder, "layer.tar.gz");
    const [plain, packed] = [createHash("sha256"), createHash("sha256")];
    const hashing = (hash: typeof plain) =>
      async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
        for await (const chunk of chunks) {
          hash.update(chunk);
          yield chunk;
        }
      };
    try {
      const gzip = createGzip({ level: 1, chunkSize: MB });
      await pipeline(tar, hashing(plain), gzip, hashing(packed), fs.createWriteStream(file), { signal: this.#signal });
      const { size } = await fs.promises.stat(file);
      const layer = {
        mediaType: "application/vnd.oci.image.layer.v1.tar+gzip",
        digest: `sha256:${packed.digest("hex")}`,
        size,
      };
      await this.#upload(layer, () => fs.createReadStream(file, { highWaterMark: MB }));
      return { layer, id: `sha256:${plain.digest("hex")}` };
    } finally {
      await fs.promises.rm(folder, { recursive: true, force: true });
    }
  }

  async #upload({ digest, size }: Blob, body: () => string | Readable): Promise<void> {
    if ((await this.#send("HEAD", `blobs/${digest}`)).ok) return;
    const started = await this.#send("POST", "blobs/uploads/");
    const place = new URL(started.headers.get("location") ?? "", started.url);
    place.searchParams.set("digest", digest);
    await this.#send(
      "PUT",
      place.href,
      { "content-type": "application/octet-stream", "content-length": String(size) },
      body,
    );
  }

  /** Rejects unless it succeeded, or what it asks for is not there. */
  async #send(method: string, target: string, headers = {}, body?: () => string | Readable): Promise<Response> {
    const url = new URL(target, this.#url);
    const isOwn = url.origin === this.#url.origin;
    const send = (): Promise<Response> => {
      const content = body?.();
      return this.#fetch(url, {
        method,
        headers: { ...headers, ...(isOwn && this.#authorization && { authorization: this.#authorization }) },
        body: content instanceof Readable ? (Readable.toWeb(content) as ReadableStream) : content,
        // To follow one, fetch would keep a copy of the whole layer.
        ...(content && { redirect: "error", window: null, duplex: "half" }),
      });
    };
    let response = await send();
    if (response.status === 401 && isOwn) {
      this.#authorization = await this.#answer(response.headers.get("www-authenticate") ?? "");
      response = await send();
    }
    if (response.ok || (response.status === 404 && ["GET", "HEAD"].includes(method))) return response;
    const [first] = [recordIn(await response.text())?.errors].flat();
    throw this.#trouble(`it answered ${response.status} ${Object(first).message ?? response.statusText}`);
  }

  /** A registry asks for a password, or for a token from a server that it names. */
  async #answer(challenge: string): Promise<string | undefined> {
    const login = await this.#login();
    const basic =
      login && "password" in login
        ? `Basic ${Buffer.from(`${login.username}:${login.password}`).toString("base64")}`
        : undefined;
    const {
      realm,
      service = "",
      scope = "",
    } = Object.fromEntries([...challenge.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, value]));
    if (!/^bearer /i.test(challenge) || !URL.canParse(realm)) return basic;
    const url = new URL(realm);
    if (url.protocol !== "https:" && !IS_LOCAL.test(url.host)) throw this.#trouble("it asks for the login without TLS");
    const form = new URLSearchParams({ service, scope });
    const refresh = login &&
      "identitytoken" in login && {
        grant_type: "refresh_token",
        refresh_token: login.identitytoken,
        client_id: "pkgtest",
      };
    for (const [name, value] of refresh ? [] : form) url.searchParams.set(name, value);
    const request = refresh
      ? { method: "POST", body: new URLSearchParams({ service, scope, ...refresh }) }
      : { headers: { ...(basic && { authorization: basic }) } };
    const { token, access_token = token } = stringsOf(recordIn(await (await this.#fetch(url, request)).text()));
    return access_token && `Bearer ${access_token}`;
  }

  #fetch(url: URL, request: RequestInit): Promise<Response> {
    const signal = AbortSignal.any([this.#signal, AbortSignal.timeout(ANSWER_WITHIN_MS)]);
    return fetch(url, { ...request, signal }).catch((error: Error) =>
      Promise.reject(this.#trouble(messageOf(error.cause ?? error))),
    );
  }

  #trouble(reason: string): PkgtestError {
    return new PkgtestError(
      sanitiseLine(`The image repository ${this.name} could not be used: ${reason}.`),
      "Check kubernetes.imageRepository, and log in to its registry with `docker login` or DOCKER_AUTH_CONFIG.",
    );
  }
}
