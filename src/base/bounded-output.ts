import type { Masker } from "./mask.js";
import { sanitise } from "./sanitise.js";

/** Keeps the start and the end of a stream of any length. */
export class BoundedOutput {
  readonly #half: number;
  readonly #head: Buffer[] = [];
  #tail: Buffer[] = [];
  #tailBytes = 0;
  #total = 0;

  constructor(maxBytes: number) {
    this.#half = Math.ceil(maxBytes / 2);
  }

  add(chunk: Buffer): void {
    const forHead = Math.max(0, this.#half - this.#total);
    this.#total += chunk.length;
    // Copied, since a small chunk may be a view that keeps a large buffer alive.
    if (forHead > 0) this.#head.push(Buffer.from(chunk.subarray(0, forHead)));
    if (chunk.length <= forHead) return;
    this.#tail.push(chunk.subarray(forHead));
    this.#tailBytes += chunk.length - forHead;
    if (this.#tailBytes > this.#half * 4 || this.#tail.length > 1024) {
      this.#tail = [this.#lastBytes()];
      this.#tailBytes = this.#half;
    }
  }

  /** Masked and sanitised. `why` goes in the line that stands for what was left out. */
  text(masker: Masker, why: string): string {
    const head = Buffer.concat(this.#head);
    const tail = this.#lastBytes();
    const omitted = this.#total - head.length - tail.length;
    if (omitted === 0) return clean(Buffer.concat([head, tail]).toString(), masker);
    // A character that the cut split must not shield the part of a secret beside it.
    const start = clean(head.toString().replace(/\ufffd+$/, ""), masker, { end: true });
    const end = clean(tail.toString().replace(/^\ufffd+/, ""), masker, { start: true });
    return `${start}\n[${omitted.toLocaleString("en")} bytes left out: ${why}]\n${end}`;
  }

  #lastBytes(): Buffer {
    return Buffer.concat(this.#tail).subarray(-this.#half);
  }
}

/** Masks twice: a secret may hold what the sanitiser drops, or be split by it. */
export function clean(text: string, masker: Masker, cut?: Parameters<Masker["mask"]>[1]): string {
  return masker.mask(sanitise(masker.mask(text, cut)), cut);
}

/** The start and the end of text that is already clean. */
export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  const joined = `${text.slice(0, most / 2)}\n[… the log file has more …]\n${text.slice(-most / 2)}`;
  // Through bytes, which frees the long string and mends a split surrogate pair.
  return Buffer.from(joined).toString();
}
