import path from "node:path";
import { Readable } from "node:stream";
import { sandboxMode } from "../../base/host-files.js";

/** A tar of a host's file or folder for a sandbox to read. It is called `name` there: `.` gives a folder's contents. */
export async function hostTar(source: string, name: string, platform: NodeJS.Platform): Promise<Readable> {
  const { pack } = await import("tar-fs");
  const ownName = path.basename(source);
  const tar = pack(path.dirname(source), {
    entries: [ownName],
    map: (header) => ({
      ...header,
      name: name + header.name.slice(ownName.length),
      mode: sandboxMode(header.mode, header.type === "directory", platform),
      uid: 0,
      gid: 0,
    }),
  });
  return Readable.from(tar, { objectMode: false });
}
