// Spots a decoy credential in what a sandbox sends: as it is, in hex or base64, in any letter case, cut into labels.

export interface Decoy {
  name: string;
  /** The random secret, without text that anyone might send. */
  value: string;
}

/** Takes successive pieces of one message, and gives the names of the decoys that show in it. */
export type Scanner = (piece: Buffer | string) => string[];

/** A DNS label holds 63 characters, so a stealer may send a secret in parts. One such part is enough. */
const PART_BYTES = 15;
/** A shorter text could turn up by chance. */
const SHORTEST_NEEDLE = 10;
/** Room for a part in hex with every character percent-encoded. */
const OVERLAP = 256;

export function createScanners(decoys: Decoy[]): () => Scanner {
  let needles: [name: string, texts: string[]][] | undefined;
  return () => {
    needles ??= decoys.map(({ name, value }) => [name, needlesOf(value)]);
    const wanted = needles;
    let tail = "";
    return (piece) => {
      const text = tail + (typeof piece === "string" ? piece : piece.toString("latin1"));
      tail = text.slice(-OVERLAP);
      const haystack = fold(text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))));
      return wanted.filter(([, texts]) => texts.some((needle) => haystack.includes(needle))).map(([name]) => name);
    };
  };
}

function needlesOf(value: string): string[] {
  const bytes = Buffer.from(value);
  const parts = bytes.length < PART_BYTES ? [bytes] : [];
  // From the end, since a token's fixed prefix is at its start.
  for (let end = bytes.length; end >= PART_BYTES; end -= PART_BYTES) parts.push(bytes.subarray(end - PART_BYTES, end));
  const spellings = parts.flatMap((part) => [part.toString("latin1"), part.toString("hex"), ...inBase64(part)]);
  return spellings.map(fold).filter((needle) => needle.length >= SHORTEST_NEEDLE);
}

/** Base64 takes bytes in threes, so a text has three spellings, by what comes before it. */
function inBase64(bytes: Buffer): string[] {
  return [0, 1, 2].map((start) => bytes.toString("base64", start, bytes.length - ((bytes.length - start) % 3)));
}

/** Dropping all punctuation undoes DNS's dots, line wrapping, and the difference between the two base64 alphabets. */
function fold(text: string): string {
  return text.replace(/[^A-Za-z0-9]+/g, "").toLowerCase();
}
