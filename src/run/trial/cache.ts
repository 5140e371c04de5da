// Keeps what trials observed, and never a verdict. Only the host writes here, and no sandbox has the folder.
import fs from "node:fs/promises";
import path from "node:path";
import PQueue from "p-queue";
import { writeFileAtomic } from "../../base/atomic.js";
import { memoize } from "../../base/memoize.js";
import { ownFile } from "../../base/own-files.js";
import { recordIn } from "../../base/records.js";
import { sha256 } from "../../base/sha256.js";
import { touch } from "../../base/touch.js";
import type { Image } from "../../images/image.js";
import type { Finding, ProjectResult } from "../../model/report.js";
import type { Versions } from "../../prepare/versions.js";
import type { Machine } from "../machine.js";
import { answerTo } from "./choices.js";
import { hashOf } from "./hash.js";
import type { Observations, Receipt, Trial } from "./trial.js";

const FORMAT = 2;
const AT_ONCE = 16;

export interface Kept extends Pick<Observations, "attempt" | "lockfile"> {
  result: Pick<ProjectResult, "tests" | "audit" | "behaviour" | "installed" | "node" | "image" | "cutShort">;
  receipt: Receipt;
}

export interface TrialCache {
  keyOf(trial: Trial, image: Image): Promise<string>;
  /** Undefined where there is no entry, it is damaged, or the registry now answers otherwise. */
  read(key: string): Promise<Kept | undefined>;
  /** `findings` are those of the observations. A cache that cannot be written costs only time. */
  keep(observations: Observations[], findings: Finding[]): Promise<void>;
}

export function openTrialCache(
  cacheFolder: string,
  { engine, registry }: Pick<Machine, "engine" | "registry">,
  versions: Versions,
): TrialCache {
  const queue = new PQueue({ concurrency: AT_ONCE });
  const checksumOf = memoize(String, (name: string) => queue.add(() => registry.checksumOf(name)));
  /** Another build of pkgtest may observe other things. The build writes a hash of all that it made. */
  const thisBuild = memoize(String, () => fs.readFile(ownFile("dist/build-id"), "utf8"));
  const fileOf = (key: string): string => path.join(cacheFolder, "results", `${key.slice(0, 32)}.json`);
  const stillHolds = async ({ metadata, versions: asked }: Receipt): Promise<boolean> => {
    const isSame = await Promise.all(metadata.map(async ([name, checksum]) => (await checksumOf(name)) === checksum));
    if (isSame.includes(false)) return false;
    const answers = await Promise.all(asked.map(([question]) => answerTo(question, versions)));
    return answers.every((answer, index) => String(answer) === asked[index]?.[1]);
  };

  return {
    keyOf: async (trial, { name, node }) =>
      hashOf(trial, [
        await thisBuild(),
        name,
        node,
        engine.name,
        engine.runtime?.name,
        engine.architecture,
        registry.urls.map(String),
      ]),
    async read(key) {
      const { version, checksum, value } = recordIn(await fs.readFile(fileOf(key), "utf8").catch(() => "")) ?? {};
      if (version !== FORMAT || checksum !== sha256(JSON.stringify(value ?? null))) return undefined;
      const kept = value as Kept;
      if (!(await stillHolds(kept.receipt).catch(() => false))) return undefined;
      await touch(fileOf(key));
      return kept;
    },
    async keep(observations, findings) {
      for (const { result, receipt, attempt, lockfile } of observations) {
        if (!receipt || !isSettled(result, findings)) continue;
        const { audit, behaviour, installed, node, image, cutShort } = result;
        const tests = result.tests.map(({ log: _log, ...test }) => test);
        const value: Kept = {
          result: { tests, audit, behaviour, installed, node, image, cutShort },
          receipt,
          attempt,
          lockfile,
        };
        const text = JSON.stringify({ version: FORMAT, checksum: sha256(JSON.stringify(value)), value });
        await writeFileAtomic(fileOf(receipt.key), text).catch(() => {});
      }
    },
  };
}

/** Whether nothing reaches the trial but its own data and the registry's mirror. No other is ever looked up or kept. */
export function isSealed({ source, environment: { sandbox } }: Trial): boolean {
  const openings = [
    sandbox.secrets,
    sandbox.passFiles,
    sandbox.ports,
    sandbox.network.allow,
    sandbox.network.installAllow,
  ];
  return source.kind === "fresh" && !source.overridden && !source.archive && openings.flat().length === 0;
}

/** Whether a result can stand in for another run. An error is always seen afresh, and so is what a limit or luck ended. */
function isSettled({ id, error, stopped, tests, network, audit }: ProjectResult, findings: Finding[]): boolean {
  return (
    !error &&
    !stopped &&
    tests[0]?.status === "passed" &&
    !tests.some(({ timedOut, limit, endedSandbox }) => timedOut || limit || endedSandbox) &&
    network.length + audit.secretAccess.length === 0 &&
    !findings.some((finding) => finding.severity === "error" && finding.tests.some(({ project }) => project === id))
  );
}
