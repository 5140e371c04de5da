// What images/prepare.sh found in an image.
import fs from "node:fs/promises";
import { writeFileAtomic } from "../base/atomic.js";
import type { Libc } from "../model/names.js";
import { hashOf } from "./names.js";
import { recordFile } from "./records.js";
import type { ImagesOptions } from "./step.js";

export interface Facts {
  node: string;
  nodePrefix: string;
  libc: Libc;
  /** The URLs that its system package manager fetches from. */
  mirrors: string[];
}

/** The image's record keeps a copy, which saves asking the engine. */
export async function factsOf(name: string, id: string, { engine, environment }: ImagesOptions): Promise<Facts> {
  const file = recordFile(environment, name);
  const kept = await fs.readFile(file, "utf8").catch(() => "");
  const copy = kept.slice(kept.indexOf("\n") + 1);
  if (kept === sealed(id, copy)) return parseFacts(copy);
  const text = await engine.images.readFile(name, "/opt/pkgtest/facts");
  await writeFileAtomic(file, sealed(id, text)).catch(() => {});
  return parseFacts(text);
}

/** The first line holds only for this very image and text. */
function sealed(id: string, text: string): string {
  return `${hashOf(id + text)}\n${text}`;
}

function parseFacts(text: string): Facts {
  const all = (key: string): string[] =>
    text.split("\n").flatMap((line) => (line.startsWith(`${key} `) ? [line.slice(key.length + 1)] : []));
  return {
    node: all("node")[0]?.replace(/^v/, "") ?? "",
    nodePrefix: all("prefix")[0] ?? "/usr/local",
    libc: all("libc")[0] === "musl" ? "musl" : "glibc",
    mirrors: all("mirror"),
  };
}
