// What images/prepare.sh found in an image. A copy on the host saves asking, and its date is the image's last use.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import type { Libc } from "../model/names.js";
import { imageFolders } from "./folders.js";
import { tagOf } from "./names.js";
import type { ImagesOptions, Step } from "./step.js";

export interface Facts {
  node: string;
  nodePrefix: string;
  libc: Libc;
  /** The URLs that its system package manager fetches from. */
  mirrors: string[];
}

export async function factsOf(step: Step, id: string, { engine, environment }: ImagesOptions): Promise<Facts> {
  const file = path.join(imageFolders(environment).records, tagOf(step.name));
  const kept = await fs.readFile(file, "utf8").catch(() => "");
  if (kept.startsWith(`id ${id}\n`)) return parseFacts(kept);
  const text = await engine.images.readFile(step.name, "/opt/pkgtest/facts");
  await writeFileAtomic(file, `id ${id}\n${text}`);
  return parseFacts(text);
}

/** Marks an image and all that it is built on as used now. */
export async function recordUse(step: Step, options: ImagesOptions): Promise<void> {
  const file = path.join(imageFolders(options.environment).records, tagOf(step.name));
  const now = new Date();
  await Promise.all([
    fs.utimes(file, now, now).catch(() => writeFileAtomic(file, "").catch(() => {})),
    ...step.parents.map((parent) => recordUse(parent, options)),
  ]);
}

export function parseFacts(text: string): Facts {
  const all = (key: string): string[] =>
    text.split("\n").flatMap((line) => (line.startsWith(`${key} `) ? [line.slice(key.length + 1)] : []));
  return {
    node: all("node")[0]?.replace(/^v/, "") ?? "",
    nodePrefix: all("prefix")[0] ?? "/usr/local",
    libc: all("libc")[0] === "musl" ? "musl" : "glibc",
    mirrors: all("mirror"),
  };
}
