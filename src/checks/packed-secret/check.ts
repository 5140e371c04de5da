// A credential or a private key in the tarball would be public for good. Its value is never kept or shown.
import { X509Certificate } from "node:crypto";
import { posix } from "node:path";
import * as z from "zod";
import { sha256 } from "../../base/sha256.js";
import { MB, roundedSize } from "../../base/units.js";
import type { ReviewedCause } from "../../causes/cause.js";
import type { ReadablePackage } from "../../model/suite.js";
import { defineCheck, type InspectionNotes } from "../check.js";
import { FOR_READING, FOR_TESTS } from "../shared/file-kinds.js";

const LONGEST_READ = 16 * MB;
/** Code is most of a large tarball, so it has its own share, and cannot crowd out a `.env` that comes after it. */
const MOST_READ = 64 * MB;
const MOST_FOUND = 100;
const CODE = /\.([cm]?[jt]sx?|map)$/;
const BINARY = /\.(png|jpe?g|gif|webp|avif|ico|woff2?|[to]tf|eot|wasm|node|exe|dll|so|dylib|zip|t?gz|br|pdf|mp[34])$/i;

const secrets = z.array(
  z.object({
    file: z.string(),
    line: z.number(),
    what: z.string(),
    /** The start of its hash, so that accepting one secret does not accept another in its place. */
    id: z.string(),
    /** It is in a test's file or an example, or it is the key of a certificate for localhost. */
    isDummy: z.boolean(),
  }),
);
type Secrets = z.output<typeof secrets>;

export const packedSecretCheck = defineCheck({
  name: "packed-secret",
  order: -2,
  kinds: { "packed-secret": "packed secret" },
  shapes: { inspection: secrets },
  inspect,
  review: (_facts, _projects, { inspection = [] }) => inspection.map(causeOf),
});

async function inspect(packed: ReadablePackage, { hide, cutShort }: InspectionNotes): Promise<Secrets | undefined> {
  const room = { code: MOST_READ, other: MOST_READ };
  const isWanted = (file: string, size: number): boolean => {
    const share = CODE.test(file) ? "code" : "other";
    if (BINARY.test(file) || Math.min(size, LONGEST_READ) > room[share]) return false;
    room[share] -= Math.min(size, LONGEST_READ);
    return true;
  };
  const [texts, { credentialsIn, PRIVATE_KEY, tokenIn }] = await Promise.all([
    packed.read(isWanted, LONGEST_READ),
    import("./scan.js"),
  ]);
  if ([...packed.sizes].some(([file, size]) => !BINARY.test(file) && texts.get(file)?.length !== size))
    cutShort(
      `Not all files were searched for secrets, since pkgtest reads no more than ${roundedSize(LONGEST_READ)} of one, and ${roundedSize(MOST_READ)} each of code and of other files.`,
    );
  const found: Secrets = [];
  for (const [file, bytes] of texts) {
    const content = decode(bytes);
    for (const { what, text, index } of (await credentialsIn(content)).slice(0, MOST_FOUND - found.length)) {
      const isKey = what === PRIVATE_KEY;
      const isDummy = FOR_TESTS.test(file) || (isKey && (FOR_READING.test(file) || hasLocalCertificate(file, texts)));
      for (const piece of isKey ? (text.match(/[A-Za-z\d+/]{40,}/g) ?? []) : [tokenIn(text)]) hide(piece);
      found.push({ file, line: content.slice(0, index).split("\n").length, what, id: sha256(text, 8), isDummy });
    }
  }
  return found.length > 0 ? found : undefined;
}

/** PowerShell writes a `.env` as UTF-16. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff)
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString("utf16le");
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "latin1");
}

/** Development servers ship a key for localhost on purpose. */
function hasLocalCertificate(key: string, texts: Map<string, Buffer>): boolean {
  const isLocal = ([pem]: string[]): boolean => {
    try {
      const { subject, subjectAltName } = new X509Certificate(String(pem).replaceAll("\\n", "\n"));
      return /\b(localhost|127\.0\.0\.1)\b/.test(`${subject} ${subjectAltName}`);
    } catch {
      return false;
    }
  };
  return [...texts]
    .filter(([file]) => posix.dirname(file) === posix.dirname(key))
    .some(([, bytes]) =>
      [...decode(bytes).matchAll(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g)].some(isLocal),
    );
}

function causeOf({ file, line, what, id, isDummy }: Secrets[number]): ReviewedCause {
  const base = { kind: "packed-secret", fault: `secret ${id}`, projects: [] };
  if (isDummy) {
    return {
      ...base,
      group: "dummy secrets",
      level: "note",
      item: `${what} (${file}:${line})`,
      message: (items) => `the tarball holds ${items}, which seems to be only for tests or for localhost`,
      fix: "nothing, if it opens nothing real",
    };
  }
  return {
    ...base,
    group: `secret in ${file}`,
    item: `${what} on line ${line}`,
    message: (items) => `${file} is in the tarball, and holds ${items}`,
    fix: 'take it out, or leave the file out with "files" in package.json; if it was ever published, revoke it',
  };
}
