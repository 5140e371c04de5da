// Cuts a packument into its members as it arrives, so that one of any size passes through a little memory.
// This only finds the cuts. JSON.parse reads each piece, and rejects what is not JSON.
import { MB } from "../../base/units.js";

/** A member of the packument, or with `isVersion` a member of its `versions`. */
export interface Member {
  key: string;
  value: unknown;
  isVersion: boolean;
}

const [QUOTE, BACKSLASH, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('"\\,{}[]');
const LARGEST_MEMBER = 32 * MB;
/** JSON.stringify recurses, and each version is written out again. */
const DEEPEST = 1000;
const BLANK = /^[ \t\r\n]*$/;

/** Gives the members that each chunk completes. */
export async function* splitPackument(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Member[]> {
  const splitter = new Splitter();
  for await (const chunk of chunks) yield splitter.push(chunk);
  splitter.end();
}

class Splitter {
  private isDone = false;
  private depth = 0;
  private inString = false;
  private inVersions = false;
  /** The brace or comma at the last cut. A closing brace is that of `versions`. */
  private lastCut = OPEN_OBJECT;
  /** 1 where a chunk ended on a backslash, whose character opens the next. */
  private skip = 0;
  private pending: Buffer[] = [];
  private pendingBytes = 0;

  push(chunk: Buffer): Member[] {
    const members: Member[] = [];
    let start = 0;
    let at = this.skip;
    const textUpTo = (end: number): string => {
      if (this.pending.length === 0) return chunk.toString("utf8", start, end);
      return Buffer.concat([...this.pending, chunk.subarray(start, end)]).toString();
    };
    const cut = (end: number): string => {
      const text = textUpTo(end);
      [this.pending, this.pendingBytes, this.lastCut, start] = [[], 0, chunk[end], end + 1];
      return text;
    };

    for (; at < chunk.length; at += 1) {
      if (this.inString) {
        at = endOfString(chunk, at);
        if (at >= chunk.length) break;
        this.inString = false;
        continue;
      }
      const byte = chunk[at];
      if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        this.depth += 1;
        if (this.depth > DEEPEST) throw new Error(`its answer is nested deeper than the limit of ${DEEPEST} levels`);
        if (this.depth === 1 && (this.isDone || byte === OPEN_ARRAY || !BLANK.test(cut(at).replace(/^\ufeff/, ""))))
          throw notJson();
        if (
          this.depth === 2 &&
          parseMember(`${textUpTo(at)} 0`, false)[0]?.key === "versions" &&
          byte === OPEN_OBJECT
        ) {
          if (this.lastCut === CLOSE_OBJECT) throw notJson();
          this.inVersions = true;
          cut(at);
        }
      } else if (byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        if (this.depth === 0) throw notJson();
        if (this.depth === (this.inVersions ? 2 : 1)) {
          const mustBeEmpty = this.lastCut === CLOSE_OBJECT;
          const mayBeEmpty = mustBeEmpty || (this.lastCut === OPEN_OBJECT && byte === CLOSE_OBJECT);
          const [member] = parseMember(cut(at), this.inVersions);
          if (byte === CLOSE_ARRAY || (member ? mustBeEmpty : !mayBeEmpty)) throw notJson();
          if (member) members.push(member);
          if (byte !== COMMA) [this.isDone, this.inVersions] = [!this.inVersions, false];
        }
        if (byte !== COMMA) this.depth -= 1;
      }
    }
    this.skip = at - chunk.length;
    this.pending.push(chunk.subarray(start));
    this.pendingBytes += chunk.length - start;
    if (this.pendingBytes > LARGEST_MEMBER) throw new Error("one field of its answer is over the limit of 32 MB");
    return members;
  }

  end(): void {
    if (!this.isDone) throw new Error("its answer was cut short, or is not JSON");
    if (!BLANK.test(Buffer.concat(this.pending).toString())) throw notJson();
  }
}

/** The place of the closing quote, or one at or past the end of the chunk. */
function endOfString(chunk: Buffer, from: number): number {
  let at = from;
  while (at < chunk.length && chunk[at] !== QUOTE) at += chunk[at] === BACKSLASH ? 2 : 1;
  return at;
}

function parseMember(text: string, isVersion: boolean): Member[] {
  try {
    return Object.entries(JSON.parse(`{${text}}`)).map(([key, value]) => ({ key, value, isVersion }));
  } catch {
    throw notJson();
  }
}

function notJson(): Error {
  return new Error("its answer is not a package's metadata");
}
