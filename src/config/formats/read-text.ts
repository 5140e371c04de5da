// The one place where a settings file becomes text.
import fs from "node:fs";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { INPUT_LIMITS, LimitError, limitInWords } from "../../base/input-limits.js";

const MAX_BYTES = INPUT_LIMITS.configBytes;
const SAVE_AS_UTF8 = "Save the file as UTF-8.";

/**
 * What to do with bytes that are not text, as those of a legacy code page. `repair` replaces them, and also drops NUL
 * bytes, which Windows PowerShell's `>>` leaves when it appends UTF-16 to a file in UTF-8.
 */
type OnInvalid = "refuse" | "replace" | "repair";

/** Undefined when there is no such file. */
export function readText(file: string, maxBytes = MAX_BYTES, onInvalid: OnInvalid = "refuse"): string | undefined {
  try {
    const stats = fs.statSync(file);
    // A pipe or a device could block for ever, or never end.
    if (!stats.isFile())
      throw new PkgtestError(`${file} is not a regular file.`, "Replace it with a file, or remove it.");
    assertSmall(stats.size, file, maxBytes);
    return decodeText(fs.readFileSync(file), file, maxBytes, onInvalid);
  } catch (error) {
    if (error instanceof PkgtestError) throw error;
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw new PkgtestError(`Cannot read ${file}: ${messageOf(error)}`, "Check the file and its permissions.");
  }
}

/** Takes UTF-8 and UTF-16, with or without a byte-order mark, and gives text whose lines end in `\n`. */
export function decodeText(
  bytes: Uint8Array,
  file: string,
  maxBytes = MAX_BYTES,
  onInvalid: OnInvalid = "refuse",
): string {
  assertSmall(bytes.length, file, maxBytes);
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: onInvalid === "refuse" }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(lenient, lenient.indexOf("\ufffd"));
    throw new PkgtestError(`${file}:${line}: this is not valid ${encoding.toUpperCase()} text.`, SAVE_AS_UTF8);
  }
  if (onInvalid === "repair") text = text.replaceAll("\0", "");
  if (text.includes("\0")) {
    const line = lineAt(text, text.indexOf("\0"));
    throw new PkgtestError(`${file}:${line}: a NUL byte: the file is binary, or in UTF-32.`, SAVE_AS_UTF8);
  }
  // Some tools add a second mark, and DOS editors end a file with Ctrl-Z.
  const trimmed = text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
  return trimmed.endsWith("\x1a") ? trimmed.slice(0, -1) : trimmed;
}

/** Text whose lines end in `\n`, in the encoding and with the line ends of the file that it replaces. */
export function encodeLike(text: string, old: Uint8Array): Uint8Array {
  const encoding = encodingOf(old);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(old);
  const whole = `${before.startsWith("\ufeff") ? "\ufeff" : ""}${before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text}`;
  if (encoding === "utf-8") return Buffer.from(whole);
  return encoding === "utf-16le" ? Buffer.from(whole, "utf16le") : Buffer.from(whole, "utf16le").swap16();
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

function assertSmall(size: number, file: string, maxBytes: number): void {
  if (size <= maxBytes) return;
  throw new LimitError(
    `${file} has ${size} bytes, over the limit of ${limitInWords(maxBytes)}.`,
    "Check that it is the right file, and keep data out of it.",
  );
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Every format that we read starts with an ASCII character, which in UTF-16 has a zero byte on one side.
  if (first && second === 0) return "utf-16le";
  if (first === 0 && second) return "utf-16be";
  return "utf-8";
}
