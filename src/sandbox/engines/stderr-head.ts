const KEPT_BYTES = 8192;

export interface StderrHead {
  add(chunk: Buffer): void;
  text(): string;
}

/** Keeps the start of a stream that may be endless. */
export function stderrHead(): StderrHead {
  let head = Buffer.alloc(0);
  return {
    add(chunk) {
      if (head.length < KEPT_BYTES) head = Buffer.concat([head, chunk.subarray(0, KEPT_BYTES - head.length)]);
    },
    text: () => head.toString(),
  };
}
