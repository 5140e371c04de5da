import { Readable } from "node:stream";

/** A tar stream that is the same whenever the files are, so that an engine's layer cache recognises it. */
export async function filesTar(files: Record<string, Buffer>): Promise<Readable> {
  const tar = (await import("tar-stream")).pack();
  for (const [name, contents] of Object.entries(files)) tar.entry({ name, mode: 0o644, mtime: new Date(0) }, contents);
  tar.finalize();
  return Readable.from(tar);
}
