// Tries entry points with one consumer. A failure counts only if the consumer takes an empty module, and the peers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import { writeIn } from "./attempts.js";
import { chromiumProgram } from "./chromium.js";
import type { Bench, Consumer, Outcome } from "./consumer.js";
import type { ConsumerJob, ConsumerRecord } from "./protocol.js";
import { CONSUMERS } from "./table.js";

const LONGEST_ERROR = 8000;

const { job, record } = takeJob<ConsumerJob, ConsumerRecord>();
const bench: Bench = { ...job, folder: fs.mkdtempSync(path.join(__dirname, "consumer-")) };

main(CONSUMERS.find(({ title }) => title === job.title) as Consumer)
  .catch((error: Error) => record({ cannotRun: String(error?.message ?? error) }))
  .finally(() => process.exit(0));

async function main(consumer: Consumer): Promise<void> {
  const outcomes = await consumer.tryEach(job.specifiers, bench);
  const hasFailed = outcomes.some(({ error }) => error !== undefined);
  const [control] = hasFailed ? await consumer.tryEach([writeIn(bench, "empty.cjs", "")], bench) : [];
  if (control?.error !== undefined) return record({ cannotRun: control.error });

  const peers = hasFailed ? job.peers.filter((name) => packageFolder(name)) : [];
  const ofPeers = peers.length > 0 ? await consumer.tryEach(peers, { ...bench, peers: [] }) : [];
  for (const [index, specifier] of job.specifiers.entries()) {
    const { bundle, error, ...outcome } = outcomes[index] ?? {};
    const peer = peers.find((_, place) => error !== undefined && headOf(ofPeers[place]) === headOf({ error }));
    const sizes = bundle && { minifiedBytes: Buffer.byteLength(bundle), gzippedBytes: gzipSync(bundle).length };
    record({ specifier, ...outcome, ...sizes, error: error?.slice(0, LONGEST_ERROR), peer });
  }
  const program = consumer.name === "chromium" && chromiumProgram();
  const version = program && /\d[\d.]+/.exec(execFileSync(program, ["--version"], { encoding: "utf8" }))?.[0];
  if (version) record({ version });
}

function headOf({ error }: Outcome = {}): string | undefined {
  return error && (/^.*error.*$/im.exec(error)?.[0] ?? error.split("\n", 1)[0]);
}
