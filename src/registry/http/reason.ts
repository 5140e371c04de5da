// Why a registry refused a request, in its own words. Firewalls name the policy that blocked a package there.
import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Readable } from "node:stream";
import { distinct } from "../../base/lists.js";
import { Masker } from "../../base/mask.js";
import { recordIn, stringsOf } from "../../base/records.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { KB } from "../../base/units.js";

const MOST_READ = 16 * KB;
const MOST_SHOWN = 600;
const PATIENCE_MS = 2000;
const FIELDS = ["error", "message", "reason", "title", "detail"];

/** The `npm-notice` header, the status line and the body, as one line with no secret in it. Empty if they add nothing. */
export async function reasonOf(response: IncomingMessage, body: Readable, secrets: string[]): Promise<string> {
  const { statusCode = 0, statusMessage, headers } = response;
  const masker = new Masker(secrets);
  const said = [headers["npm-notice"] ?? [], statusMessage ?? [], wordsIn(await startOf(body))]
    .flat()
    .map((text) => masker.mask(sanitiseLine(text), { end: text.length > MOST_SHOWN }))
    .map((text) => text.replace(/ +/g, " ").trim())
    .filter((text) => text && text.toLowerCase() !== STATUS_CODES[statusCode]?.toLowerCase());
  const reason = distinct(said).join("; ");
  return reason.length > MOST_SHOWN ? `${reason.slice(0, MOST_SHOWN)}...` : reason;
}

async function startOf(body: Readable): Promise<string> {
  const timer = setTimeout(() => body.destroy(), PATIENCE_MS);
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length >= MOST_READ) break;
    }
  } catch {
    // What came before the fault will do.
  }
  clearTimeout(timer);
  return bytes.toString("utf8", 0, MOST_READ);
}

function wordsIn(body: string): string[] {
  const json = recordIn(body);
  if (!json) return [/^\s*</.test(body) ? body.replace(/<(script|style)\b.*?(<\/\1>|$)|<[^<>]*>/gis, " ") : body];
  // Artifactory lists its reasons under `errors`.
  const parts = [json, json.error, json.errors].flat();
  const words = parts.flatMap((part) => FIELDS.flatMap((field) => stringsOf(part)[field] ?? []));
  return words.length > 0 || Object.keys(json).length === 0 ? words : [body];
}
