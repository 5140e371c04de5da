import { execFile } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import type { Duplex } from "node:stream";
import type { LinkRequests } from "../model/link.js";

const MOST_LISTED = 10_000;

export async function write({ files }: LinkRequests["write"]): Promise<void> {
  for (const file of files) {
    fs.mkdirSync("isFolder" in file ? file.path : path.dirname(file.path), { recursive: true });
    if ("isFolder" in file) continue;
    removeIfPossible(file.path);
    if ("linkTo" in file) fs.symlinkSync(file.linkTo, file.path);
    else fs.writeFileSync(file.path, Buffer.from(file.base64, "base64"), { mode: file.mode });
  }
}

export async function unpack({ folder, isCompressed }: LinkRequests["unpack"], stream: Duplex): Promise<void> {
  if (isCompressed) return unpackWithTar(folder, stream);
  const { extract } = await import("tar-fs");
  await new Promise<void>((resolve, reject) => {
    // In a pod, a volume's top folder is root's, and its mode and times cannot be set.
    const isForeign = (statOf(folder, fs.statSync)?.uid ?? process.getuid?.()) !== process.getuid?.();
    const ignore = (name: string): boolean => isForeign && path.resolve(name) === folder;
    const options = { strict: false, chown: false, validateSymlinks: false, ignore };
    stream.pipe(extract(folder, options).on("finish", resolve).on("error", reject));
  });
}

/** For npm's two thousand files, the image's own tar takes a fortieth of the time. */
function unpackWithTar(folder: string, stream: Duplex): Promise<void> {
  fs.mkdirSync(folder, { recursive: true });
  return new Promise((resolve, reject) => {
    const { stdin } = execFile("tar", ["-xzf", "-", "-C", folder], (error) => (error ? reject(error) : resolve()));
    if (stdin) stream.pipe(stdin.on("error", () => {}));
  });
}

export async function archive({ folder }: LinkRequests["archive"], stream: Duplex): Promise<void> {
  const { pack } = await import("tar-fs");
  await send(pack(folder, { strict: false }), stream);
}

export async function read({ path: file, maxBytes }: LinkRequests["read"], stream: Duplex): Promise<void> {
  if (!statOf(file, fs.statSync)?.isFile()) return;
  stream.write("+");
  if (maxBytes > 0) await send(fs.createReadStream(file, { end: maxBytes - 1 }), stream);
}

/** Writes a JSON list of `[path, size, modified, accessed]`. */
export async function list({ folders, skip }: LinkRequests["list"], stream: Duplex): Promise<void> {
  const found: [string, number, number, number][] = [];
  const waiting = [...folders];
  for (let next = waiting.pop(); next !== undefined && found.length < MOST_LISTED; next = waiting.pop()) {
    const stat = skip.includes(next) ? undefined : statOf(next, fs.lstatSync);
    if (stat?.isDirectory()) for (const name of namesIn(next)) waiting.push(path.join(next, name));
    else if (stat) found.push([next, stat.size, stat.ctimeMs, stat.atimeMs]);
  }
  stream.write(JSON.stringify(found));
}

async function send(source: AsyncIterable<unknown>, stream: Duplex): Promise<void> {
  for await (const chunk of source) if (!stream.write(chunk)) await once(stream, "drain");
}

function statOf(file: string, stat: (file: string) => fs.Stats): fs.Stats | undefined {
  try {
    return stat(file);
  } catch {
    return undefined;
  }
}

/** In a pod, a passed file is a mount in a read-only folder, and is written in place. */
function removeIfPossible(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EROFS") throw error;
  }
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
