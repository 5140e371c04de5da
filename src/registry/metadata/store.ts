import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { touch } from "../../base/touch.js";
import { MB } from "../../base/units.js";
import { isPackageName } from "../../model/dependencies.js";
import { type Append, entryFolder } from "../cache-folder.js";
import type { MetadataForm } from "../client.js";
import { Shared } from "../share.js";
import { offlineMiss, type Upstream } from "../upstream.js";
import { type MetadataFile, openMetadataFile, type Stamp, withMetadataFile, writeMetadataFile } from "./file.js";

/** The signing keys are kept as a package's metadata is, under their path. */
export const SIGNING_KEYS = "-/npm/v1/keys";

/** How old an answer may be when the run starts. It then serves for the whole run. An install gets none older than the run. */
export const MAX_AGE_MS = { now: 0, tools: 60 * 60_000 } as const;

export interface MetadataStore {
  /** An intact answer of at most that age. Undefined when the registry has no such package. */
  open(name: string, form: MetadataForm, maxAgeMs: number): Promise<MetadataFile | undefined>;
}

type Summary = Stamp & Pick<MetadataFile, "checksum" | "confirmedMs">;

export function createMetadataStore({ config, cacheFolder, offline, download }: Upstream): MetadataStore {
  const startedMs = Date.now();
  const cached = new Shared<Summary | undefined>();
  const fetched = new Shared<Summary | undefined>();

  async function refresh(name: string, form: MetadataForm, file: string, old?: Summary): Promise<Summary | undefined> {
    const registry = config.registryFor(name);
    const loginMark = config.loginMark(registry);
    const url = new URL(registry.href + (name === SIGNING_KEYS ? name : name.replace("/", "%2f")));
    const known = old?.loginMark === loginMark && !old.missing ? old : undefined;
    const validator = known?.etag
      ? { "if-none-match": known.etag }
      : known?.lastModified && { "if-modified-since": known.lastModified };
    const headers = { accept: "application/json", "accept-encoding": "gzip", ...validator };
    const { rewritePackument } = await import("./rewrite.js");

    await download({ url, registry, headers }, async ({ status, headers: received, body }) => {
      if (status === 304 && !validator) throw new Error("it answered 304 Not Modified unasked");
      if (status === 304) return touch(file);
      if (status === 404) return writeMetadataFile(file, { loginMark, missing: true }, async () => undefined);
      const stamp = { loginMark, etag: received.etag, lastModified: received["last-modified"] };
      await writeMetadataFile(file, stamp, (append) =>
        name === SIGNING_KEYS ? copyKeys(body, append) : rewritePackument(body, { name, form, registry }, append),
      );
    });
    return summarise(file);
  }

  return {
    async open(name, form, maxAgeMs) {
      if (name !== SIGNING_KEYS && !isPackageName(name)) return undefined;
      const registry = config.registryFor(name);
      const folder = entryFolder(cacheFolder, "metadata", name, `${config.sourceOf(registry)} ${name}`);
      // The number changes with the fields that an install is given.
      const file = path.join(folder, form === "install" ? "install-2" : form);
      const isFresh = ({ missing, loginMark, confirmedMs }: Summary): boolean =>
        !missing && loginMark === config.loginMark(registry) && Math.abs(startedMs - confirmedMs) < maxAgeMs;

      // A second round is for an entry that `pkgtest cache gc` has just removed.
      for (let round = 1; round <= 2; round += 1) {
        const found = cached.once(file, () => summarise(file));
        const old = await found;
        if (offline && !old) throw offlineMiss(`The metadata of ${name}`);
        const isUsable = !fetched.has(file) && (offline || (old && isFresh(old)));
        const current = isUsable ? found : fetched.once(file, () => refresh(name, form, file, old));
        const summary = await current;
        if (summary?.missing) return undefined;
        const opened = summary && openMetadataFile(file);
        if (opened && opened.bodyBytes > 0) return opened;
        opened?.close();
        cached.forget(file, found);
        fetched.forget(file, current);
      }
      throw new PkgtestError(
        `${file} keeps vanishing from the cache.`,
        "Run again when nothing is cleaning the cache.",
      );
    },
  };
}

/** Undefined for a damaged file, as for none. */
async function summarise(file: string): Promise<Summary | undefined> {
  const summary = withMetadataFile(openMetadataFile(file), ({ isIntact, stamp, checksum, confirmedMs }) =>
    isIntact() ? { ...stamp(), checksum, confirmedMs } : undefined,
  );
  if (summary) await touch(path.dirname(file));
  return summary;
}

async function copyKeys(body: AsyncIterable<Buffer>, append: Append): Promise<undefined> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of body) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MB) throw new Error("its answer is over 1 MB");
  }
  JSON.parse(bytes.toString());
  await append(bytes);
}
