import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { outputFolder } from "../../base/output-folder.js";
import type { RunOptions } from "../options.js";

/** The log files of one project, numbered in the order of its commands. Names come from us, never from the sandbox. */
export class ProjectLogs {
  readonly #cwd: string;
  readonly #folder: string;
  #count = 0;

  /** Clears what an earlier run of the same project left. */
  static async open(cwd: string, projectId: string): Promise<ProjectLogs> {
    const logs = path.join(await outputFolder(cwd), "logs");
    const folder = path.join(logs, projectId);
    await writing(folder, async () => {
      if ((await fs.lstat(logs).catch(() => undefined))?.isSymbolicLink()) await fs.rm(logs, { force: true });
      await fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
    });
    return new ProjectLogs(cwd, folder);
  }

  private constructor(cwd: string, folder: string) {
    this.#cwd = cwd;
    this.#folder = folder;
  }

  /** Gives the file's path from the folder that pkgtest runs in. `text` is already clean. */
  async write(label: string, text: string): Promise<string> {
    const file = await writeLog(this.#folder, `${String(++this.#count).padStart(2, "0")}-${label}`, text);
    return path.relative(this.#cwd, file);
  }
}

/** Where `--collect-log-files-on` wants the logs that a command names, or nothing where it wants none. */
export function collectionFolder(
  { collectLogFilesOn: on, collectLogFilesStages: stages = ["all"] }: RunOptions,
  { variables, cwd }: Environment,
  command: { suite: string; failed: boolean; projectId: string; runStartedAt: number },
): string | undefined {
  const stage = command.suite === "install" ? "setup" : command.suite;
  const isWanted = stages.some((each) => each === "all" || each === stage || (each === "tests" && stage !== "setup"));
  if (!on || (on === "error" && !command.failed) || !isWanted || stages.includes("none")) return undefined;
  const base = path.resolve(cwd, variables.PKG_TEST_LOG_COLLECT_DIR || path.join(os.tmpdir(), "pkgtest-logs"));
  return path.join(
    base,
    `pkgtest-run-${command.runStartedAt}`,
    stage === "setup" ? stage : `${stage}Tests`,
    command.projectId,
  );
}

export async function writeLog(folder: string, label: string, text: string): Promise<string> {
  const name = label
    .replace(/\.log$/, "")
    .replace(/\W{2,}|[^\w.]/g, "-")
    .slice(0, 100)
    .replace(/^\W|\W$/g, "");
  const file = path.join(folder, `${name}.log`);
  await writing(file, async () => {
    await fs.mkdir(folder, { recursive: true });
    await fs.writeFile(file, text);
  });
  return file;
}

async function writing(file: string, write: () => Promise<void>): Promise<void> {
  await write().catch((error: unknown) => {
    throw new PkgtestError(
      `Cannot write the log ${file}: ${messageOf(error)}`,
      "Free some space there, or make the folder writable.",
    );
  });
}
