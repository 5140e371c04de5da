import { createHash } from "node:crypto";

/** In hex, cut to `length` characters. */
export function sha256(contents: string | Buffer, length?: number): string {
  return createHash("sha256").update(contents).digest("hex").slice(0, length);
}
