import { randomBytes } from "node:crypto";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { makeFolder } from "../../base/atomic.js";
import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { outputFolder } from "../../base/output-folder.js";
import { type Lease, liveLeasesIn, takeLease } from "../../cache/lease.js";
import type { Emit } from "../../model/events.js";
import type { RunOptions } from "../options.js";

const OF_A_SECOND_RUN = /^run-[\da-f]{8}$/;

/** The log files of one project, numbered in the order of its commands. Names come from us, never from the sandbox. */
export interface ProjectLogs {
  id: string;
  /** Gives the file's path from the folder that pkgtest runs in. `text` is already clean. */
  write(label: string, text: string): Promise<string>;
  /** Where `--collect-log-files-on` wants the logs that a command names, or nothing where it wants none. */
  collectionFolder(suite: string, failed: boolean): string | undefined;
}

export interface Logs {
  /** Clears what an earlier run of the same project left. */
  open(id: string): Promise<ProjectLogs>;
  close(): Promise<void>;
}

type Collecting = Pick<RunOptions, "collectLogFilesOn" | "collectLogFilesStages">;

export function openLogs(
  { environment, emit, options }: { environment: Environment; emit: Emit; options: Collecting },
  startedAt: number,
): Logs {
  const { cwd, variables } = environment;
  const { collectLogFilesOn: on, collectLogFilesStages: stages = ["all"] } = options;
  let claimed: ReturnType<typeof claimFolder> | undefined;
  return {
    async open(id) {
      claimed ??= claimFolder(cwd, emit);
      const folder = path.join((await claimed).folder, id);
      await writing(folder, () => fs.rm(folder, { recursive: true, force: true, maxRetries: 3 }));
      let count = 0;
      return {
        id,
        write: async (label, text) =>
          path.relative(cwd, await writeLog(folder, `${String(++count).padStart(2, "0")}-${label}`, text)),
        collectionFolder(suite, failed) {
          const stage = suite === "install" ? "setup" : suite;
          const isWanted = stages.some(
            (each) => each === "all" || each === stage || (each === "tests" && stage !== "setup"),
          );
          if (!on || (on === "error" && !failed) || !isWanted || stages.includes("none")) return undefined;
          const base = path.resolve(cwd, variables.PKG_TEST_LOG_COLLECT_DIR || path.join(os.tmpdir(), "pkgtest-logs"));
          return path.join(base, `pkgtest-run-${startedAt}`, stage === "setup" ? stage : `${stage}Tests`, id);
        },
      };
    },
    close: async () => (await claimed)?.lease.release(),
  };
}

/** A run that starts beside another gets a folder of its own, which the next run that is alone removes. */
async function claimFolder(cwd: string, emit: Emit): Promise<{ folder: string; lease: Lease }> {
  const output = await outputFolder(cwd);
  const logs = path.join(output, "logs");
  return writing(logs, async () => {
    if ((await fs.lstat(logs).catch(() => undefined))?.isSymbolicLink()) await fs.rm(logs, { force: true });
    // Listed before the lease is taken, so that the folder of a run which starts later is not among them.
    const earlier = (await fs.readdir(logs).catch(() => [])).filter((name) => OF_A_SECOND_RUN.test(name));
    const lease = await takeLease(output);
    if ((await liveLeasesIn(output)).length <= 1) {
      for (const name of earlier) await fs.rm(path.join(logs, name), { recursive: true, force: true }).catch(() => {});
      return { folder: logs, lease };
    }
    const folder = path.join(logs, `run-${randomBytes(4).toString("hex")}`);
    const message = `Another run is using this folder, so this one keeps its logs in ${path.relative(cwd, folder)}.`;
    emit({ type: "notice", message });
    return { folder, lease };
  });
}

export async function writeLog(folder: string, label: string, text: string): Promise<string> {
  const name = label
    .replace(/\.log$/, "")
    .replace(/\W{2,}|[^\w.]/g, "-")
    .slice(0, 100)
    .replace(/^\W|\W$/g, "");
  const file = path.join(folder, `${name}.log`);
  await writing(file, async () => {
    await makeFolder(folder);
    await fs.writeFile(file, text);
  });
  return file;
}

function writing<Result>(file: string, write: () => Promise<Result>): Promise<Result> {
  return write().catch((error: unknown) => {
    throw new PkgtestError(
      `Cannot write the log ${file}: ${messageOf(error)}`,
      "Free some space there, or make the folder writable.",
    );
  });
}
