import { PkgtestError } from "../../base/errors.js";
import { MB } from "../../base/units.js";
import type { Lock } from "../../locks/lock.js";
import { MANAGERS } from "../../managers/index.js";
import type { Manager } from "../../managers/manager.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { StepResult, Workbench } from "../../suites/suite.js";

const LONGEST_LOCKFILE = 32 * MB;
const LONGEST_MANIFEST = MB;

/** Installs the project. Its steps count as one result. */
export async function install(bench: Workbench, project: Project, lock?: Lock): Promise<StepResult> {
  const { command } = MANAGERS[project.manager.name];
  if (project.manager.via === "corepack") {
    const argv = [command, "--version"];
    const { status, output } = await bench.run({ label: "corepack", argv, timeoutMs: project.entry.installTimeoutMs });
    if (status !== "passed") {
      throw new PkgtestError(
        `Corepack could not fetch ${command}@${project.managerVersion}:\n${output.trim().slice(0, 1500)}`,
        'Corepack needs a registry that serves signatures and their keys. Without one, remove "via: corepack".',
      );
    }
  }
  if (!lock) return installWith("open", bench, project);

  // Read before any install script runs, so that none can tamper with what is committed.
  const refresh = await runManager("lockfileOnly", bench, project);
  if (refresh.status !== "passed") return refresh;
  const refreshed = await bench.sandbox.readFile(`${SANDBOX_PATHS.project}/${lock.format.file}`, LONGEST_LOCKFILE);
  if (!refreshed || refreshed.length === LONGEST_LOCKFILE) {
    throw new PkgtestError(
      `${command} wrote no usable ${lock.format.file}.`,
      'Check "installCliArgs", or set "locks: false".',
    );
  }
  lock.accept(refreshed.toString());
  return joined(refresh, await installWith("frozen", bench, project));
}

export async function addDependencies(
  bench: Workbench,
  project: Project,
  dependencies: Record<string, string>,
): Promise<StepResult> {
  const path = `${SANDBOX_PATHS.project}/package.json`;
  const text = await bench.sandbox.readFile(path, LONGEST_MANIFEST);
  const manifest = parsed(text);
  manifest.dependencies = { ...dependencies, ...manifest.dependencies };
  await bench.sandbox.writeFiles([{ path, contents: JSON.stringify(manifest, null, 2) }]);
  return installWith("open", bench, project);
}

async function installWith(mode: "open" | "frozen", bench: Workbench, project: Project): Promise<StepResult> {
  const installed = await runManager(mode, bench, project);
  const { runInstallScripts } = MANAGERS[project.manager.name];
  if (installed.status !== "passed" || !project.installScripts || !runInstallScripts) return installed;
  const { argv, nothingToRun } = runInstallScripts;
  const scripts = await bench.run({ label: "install scripts", argv, timeoutMs: project.entry.installTimeoutMs });
  return nothingToRun.test(scripts.output.trim()) ? installed : joined(installed, scripts);
}

function runManager(
  mode: keyof Manager["install"],
  bench: Workbench,
  { manager, entry }: Project,
): Promise<StepResult> {
  const command = MANAGERS[manager.name].install[mode];
  // `installCliArgs` is shell text by contract.
  const argv = manager.installCliArgs ? ["sh", "-c", `"$@" ${manager.installCliArgs}`, "sh", ...command] : command;
  return bench.run({
    label: mode === "lockfileOnly" ? "lockfile" : "install",
    argv,
    timeoutMs: entry.installTimeoutMs,
  });
}

function joined(first: StepResult, second: StepResult): StepResult {
  const durationMs = second.startMs + second.durationMs - first.startMs;
  return { ...second, startMs: first.startMs, durationMs, output: `${first.output}\n${second.output}` };
}

function parsed(text: Buffer | undefined): { dependencies?: Record<string, string> } {
  try {
    return { ...JSON.parse(String(text)) };
  } catch {
    throw new PkgtestError(
      "Something in the sandbox has damaged the project's package.json.",
      "See the install audit and the logs.",
    );
  }
}
