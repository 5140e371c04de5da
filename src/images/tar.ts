// Joins archives into one layer without unpacking them, so that no step needs root or a Linux file system.
import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { extract, type Header as FullHeader, pack } from "tar-stream";

type Header = Partial<FullHeader> & { name: string };

export interface LayerWriter {
  add(header: Header, contents?: string | Buffer): void;
  /** Copies an archive's entries. `rename` gives each one's new path, or undefined to leave it out. */
  copy(archive: AsyncIterable<Buffer>, rename: (path: string) => string | undefined): Promise<void>;
}

/** A tar stream of what `fill` writes. If that rejects, so does the stream. */
export function layerOf(fill: (layer: LayerWriter) => Promise<void>): Readable {
  const tar = pack();
  const written = new Set(["."]);
  const output = new PassThrough();

  /** The first entry for a path stays. Folders come before what they hold, though not every archive lists them. */
  function isNew({ name }: Header): boolean {
    if (written.has(name)) return false;
    const parent = name.slice(0, Math.max(0, name.lastIndexOf("/"))) || ".";
    add({ name: parent, type: "directory" });
    written.add(name);
    return true;
  }

  function add(header: Header, contents: string | Buffer = ""): void {
    if (isNew(header)) tar.entry({ mtime: new Date(0), ...header }, contents);
  }

  async function copy(archive: AsyncIterable<Buffer>, rename: (path: string) => string | undefined): Promise<void> {
    const entries = extract();
    const reading = pipeline(archive, entries);
    reading.catch(() => {});
    const moved = (path: string): string | undefined =>
      path.split("/").includes("..") ? undefined : rename(path.replace(/^\.?\/|\/$/g, ""));
    for await (const entry of entries) {
      const { type, mode = 0o644, size, mtime } = entry.header;
      const name = moved(entry.header.name);
      const linkname = type === "link" ? moved(entry.header.linkname ?? "") : entry.header.linkname;
      const header = { name: name ?? "", type, linkname, size, mtime, mode: openMode(mode, type) };
      if (name && type === "file" && isNew(header)) {
        await pipeline(entry, tar.entry(header));
        continue;
      }
      if (name && (type === "directory" || linkname)) add(header);
      entry.resume();
    }
    await reading;
  }

  pipeline(Readable.from(tar), output).catch(() => tar.destroy());
  tar.on("error", () => {});
  fill({ add, copy }).then(
    () => tar.finalize(),
    (error) => output.destroy(error),
  );
  // The reader may come later, and then finds the error on the stream.
  return output.on("error", () => {});
}

/** Everything can be read by all, and nothing is set-uid. */
function openMode(mode: number, type: Header["type"]): number {
  return (mode & 0o1777) | (type === "directory" ? 0o755 : 0o644);
}
