// Seeded fuzzing. PKGTEST_FUZZ=100 makes every run a hundred times as long, and PKGTEST_FUZZ_SEED picks other inputs.
import fc from "fast-check";
import { test } from "vitest";

const factor = Number(process.env.PKGTEST_FUZZ) || 1;
const seed = Number(process.env.PKGTEST_FUZZ_SEED) || 1;

/** A test that holds the property which `prepare` gives to `runs` inputs. */
export function fuzz(name, runs, prepare) {
  test(name, { timeout: 60_000 * factor }, async () => {
    await fc.assert(await prepare(), { seed, numRuns: Math.ceil(runs * factor) });
  });
}

export const noise = fc.uint8Array({ maxLength: 300, size: "max" }).map((bytes) => Buffer.from(bytes));

/** Copies of a message in which a few bytes are overwritten, removed, or replaced by one of `pieces`. */
export function damaged(message, pieces = []) {
  const byte = fc.nat(255).map((value) => Buffer.of(value));
  const overwrite = fc.tuple(fc.constant(1), byte);
  const splice = fc.tuple(fc.nat(2), fc.constantFrom("", ...pieces));
  const place = fc.noBias(fc.nat(Buffer.byteLength(message)));
  return fc
    .array(fc.tuple(place, fc.oneof(overwrite, splice)), { maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, [removed, added]]) =>
          Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]),
        Buffer.from(message),
      ),
    );
}

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 4 });

/** Cuts bytes into chunks of these sizes in turn. */
export function inChunks(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  return chunks;
}
