// Remembers what the user has trusted: one file for each project, holding hashes only.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../../base/atomic.js";
import type { Environment } from "../../base/environment.js";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { recordIn } from "../../base/records.js";
import { sha256 } from "../../base/sha256.js";
import { realPath } from "../paths.js";
import type { TrustRequest } from "./requests.js";

const RECORD_VERSION = 1;
const MAX_GRANTS = 500;

/** Asking for less than was granted is fine. Joining two grants is not: a secret and a host are worse together. */
export async function isTrusted(root: string, requests: TrustRequest[], environment: Environment): Promise<boolean> {
  const asked = hashesOf(requests);
  return asked.length === 0 || (await readGrants(recordFile(root, environment))).some((grant) => covers(grant, asked));
}

export async function grantTrust(root: string, requests: TrustRequest[], environment: Environment): Promise<void> {
  const file = recordFile(root, environment);
  const asked = hashesOf(requests);
  const grants = [...(await readGrants(file)).filter((grant) => !covers(asked, grant)), asked].slice(-MAX_GRANTS);
  const record = { version: RECORD_VERSION, folder: realPath(root), grants };
  await writeFileAtomic(file, `${JSON.stringify(record, null, 2)}\n`, 0o600).catch((error: unknown) => {
    throw new PkgtestError(
      `Cannot write ${file}: ${messageOf(error)}`,
      "Set XDG_STATE_HOME to a writable folder, or use --trust.",
    );
  });
}

/** Whether there was anything to forget. */
export async function revokeTrust(root: string, environment: Environment): Promise<boolean> {
  const file = recordFile(root, environment);
  return fs.unlink(file).then(
    () => true,
    (error: unknown) => {
      if (codeOf(error) === "ENOENT") return false;
      throw new PkgtestError(`Cannot remove ${file}: ${messageOf(error)}`, "Remove it by hand.");
    },
  );
}

/** A record that is missing or damaged grants nothing. */
async function readGrants(file: string): Promise<string[][]> {
  const record = recordIn(await fs.readFile(file, "utf8").catch(() => ""));
  if (!record) return [];
  if (Number(record.version) > RECORD_VERSION) {
    const hint = "Update pkgtest-sandbox, or forget the record with `pkgtest trust --revoke`.";
    throw new PkgtestError(`${file} is a trust record from a newer pkgtest.`, hint);
  }
  return Array.isArray(record.grants) ? record.grants.filter(Array.isArray) : [];
}

function covers(grant: string[], asked: string[]): boolean {
  return asked.every((hash) => grant.includes(hash));
}

function recordFile(root: string, { stateFolder }: Environment): string {
  return path.join(stateFolder, "trust", `${sha256(realPath(root))}.json`);
}

function hashesOf(requests: TrustRequest[]): string[] {
  return requests.map(({ identity }) => sha256(JSON.stringify(identity))).sort();
}
