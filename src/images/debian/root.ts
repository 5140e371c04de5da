// A root file system from the distribution's packages, unpacked but not configured, which takes a tenth of the time.
import { createReadStream, createWriteStream } from "node:fs";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { execa } from "execa";
import PQueue from "p-queue";
import { MB } from "../../base/units.js";
import { SourceError } from "../source-error.js";
import { type LayerWriter, layerOf } from "../tar.js";
import { type Download, downloadPackages } from "./download.js";
import { type HostApt, readHostApt } from "./host-apt.js";
import { CHROMIUM, type RootRecipe } from "./recipe.js";

const MERGED_FOLDERS = ["bin", "sbin", "lib", "lib64"];
const LEFT_OUT = /^usr\/share\/(doc|info|lintian|locale|man\/[^/]+)\/|^usr\/lib\/gcc\/.*\/(lto1|lib[atlu]+b?san\.a)$/;
const CERTIFICATES = "usr/share/ca-certificates/";
/** Links that a package's install script would make, by the file that shows the package is there. */
const LINKS: Record<string, [link: string, target: string]> = {
  "usr/bin/mawk": ["usr/bin/awk", "mawk"],
  "usr/bin/which.debianutils": ["usr/bin/which", "which.debianutils"],
  "usr/bin/gcc": ["usr/bin/cc", "gcc"],
  "usr/bin/g++": ["usr/bin/c++", "g++"],
};

export type RootOptions = Pick<Download, "environment" | "signal" | "progress">;

/** Writes the root as a tar file. */
export async function writeRoot(file: string, recipe: RootRecipe, options: RootOptions): Promise<void> {
  const apt = await readHostApt(options.environment);
  if (apt.components.includes("universe") && recipe.packages.includes(CHROMIUM)) {
    throw new SourceError(
      "Ubuntu has Chromium only as a snap, so an image that is built on this machine cannot have it.",
      "Use Docker or Podman with --image-source registry, whose images are Debian's, or leave chromium out of the consumers.",
    );
  }
  const folder = `${file}.work`;
  const { debs, sources } = await downloadPackages({ ...options, ...recipe, apt, folder });

  options.progress(`unpacking ${debs.length} packages`);
  const queue = new PQueue({ concurrency: os.availableParallelism() });
  const archives = debs.map((deb) => queue.add(() => decompress(deb, options.signal)));
  const settled = Promise.allSettled(archives);
  const root = layerOf(async (layer) => {
    const paths = new Set<string>();
    for (const name of MERGED_FOLDERS) {
      layer.add({ name: `usr/${name}`, type: "directory" });
      layer.add({ name, type: "symlink", linkname: `usr/${name}` });
    }
    for (const archive of archives) {
      await layer.copy(createReadStream(await archive, { highWaterMark: MB }), (original) => {
        if (MERGED_FOLDERS.includes(original) || LEFT_OUT.test(original)) return undefined;
        const name = MERGED_FOLDERS.includes(original.split("/")[0] ?? "") ? `usr/${original}` : original;
        paths.add(name);
        return name;
      });
    }
    const contentsOf = async (deb: string, folder: string): Promise<Buffer> => {
      const archive = `${debs.find((file) => path.basename(file).startsWith(`${deb}_`))}.tar`;
      return Buffer.from(
        (await execa("tar", ["-xOf", archive, `./${folder}`], { encoding: "buffer", stripFinalNewline: false })).stdout,
      );
    };
    layer.add({ name: "etc/passwd" }, await contentsOf("base-passwd", "usr/share/base-passwd/passwd.master"));
    layer.add({ name: "etc/group" }, await contentsOf("base-passwd", "usr/share/base-passwd/group.master"));
    layer.add({ name: "etc/ssl/certs/ca-certificates.crt" }, await contentsOf("ca-certificates", CERTIFICATES));
    addSettings(layer, paths, { ...apt, sources });
    if (recipe.configurable) await addPackageFiles(layer, debs);
  });
  try {
    await pipeline(root, createWriteStream(file), { signal: options.signal });
  } finally {
    await settled;
    await fs.rm(folder, { recursive: true, force: true });
  }
}

async function decompress(deb: string, cancelSignal: AbortSignal): Promise<string> {
  const archive = await fs.open(`${deb}.tar`, "w");
  try {
    await execa("dpkg-deb", ["--fsys-tarfile", deb], { stdout: archive.fd as 1, cancelSignal });
    return `${deb}.tar`;
  } finally {
    await archive.close();
  }
}

function addSettings(layer: LayerWriter, paths: Set<string>, { sources, components }: HostApt): void {
  for (const [file, [name, linkname]] of Object.entries(LINKS)) {
    if (paths.has(file) && !paths.has(name)) layer.add({ name, type: "symlink", linkname });
  }
  layer.add({ name: "usr/lib/ssl/cert.pem", type: "symlink", linkname: "/etc/ssl/certs/ca-certificates.crt" });
  layer.add({ name: "etc/nsswitch.conf" }, "passwd: files\ngroup: files\nshadow: files\nhosts: files dns\n");
  layer.add(
    { name: "etc/apt/sources.list" },
    sources.map(({ uri, suite }) => `deb ${uri} ${suite} ${components}\n`).join(""),
  );
  for (const name of ["etc/hosts", "etc/resolv.conf"]) layer.add({ name });
}

/** What images/system-packages.sh turns into a real dpkg database. */
async function addPackageFiles(layer: LayerWriter, debs: string[]): Promise<void> {
  for (const deb of debs) layer.add({ name: `opt/pkgtest/debs/${path.basename(deb)}` }, await fs.readFile(deb));
}
