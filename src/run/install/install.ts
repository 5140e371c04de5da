import { PkgtestError } from "../../base/errors.js";
import { MB } from "../../base/units.js";
import type { Lock } from "../../locks/lock.js";
import { MANAGERS } from "../../managers/index.js";
import type { Manager } from "../../managers/manager.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { StepResult } from "../../model/suite.js";
import { readInstallOutput } from "../../observe/install-output.js";
import type { OpenSandbox } from "../sandbox/open.js";

const LONGEST_LOCKFILE = 32 * MB;
const LONGEST_MANIFEST = MB;

type Open = Pick<OpenSandbox, "project" | "sandbox" | "steps">;

/** Installs the project. Its steps count as one result. */
export async function install(open: Open, lock?: Lock): Promise<StepResult> {
  const { project, sandbox } = open;
  const { command } = MANAGERS[project.manager.name];
  if (project.manager.via === "corepack") {
    const { status, output } = await runStep("corepack", [command, "--version"], open);
    if (status !== "passed") {
      throw new PkgtestError(
        `Corepack could not fetch ${command}@${project.managerVersion}:\n${output.trim().slice(0, 1500)}`,
        'Choose another version of the manager, or remove "via: corepack".',
      );
    }
  }
  if (!lock) return installWith("open", open);

  // Read before any install script runs, so that none can tamper with what is committed.
  const refresh = await runManager("lockfileOnly", open);
  if (refresh.status !== "passed") return refresh;
  const refreshed = await sandbox.readFile(`${SANDBOX_PATHS.project}/${lock.format.file}`, LONGEST_LOCKFILE);
  if (!refreshed || refreshed.length === LONGEST_LOCKFILE) {
    throw new PkgtestError(
      `${command} wrote no usable ${lock.format.file}.`,
      'Check "installCliArgs", or set "locks: false".',
    );
  }
  lock.accept(refreshed.toString());
  return joined(refresh, await installWith("frozen", open));
}

/** Installs more packages, or other versions, in the middle of the tests. */
export async function addDependencies(
  open: Open & Pick<OpenSandbox, "session">,
  dependencies: Record<string, string>,
): Promise<StepResult> {
  const { sandbox, session } = open;
  const path = `${SANDBOX_PATHS.project}/package.json`;
  const text = await sandbox.readFile(path, LONGEST_MANIFEST);
  const manifest = parsed(text);
  manifest.dependencies = { ...manifest.dependencies, ...dependencies };
  await sandbox.writeFiles([{ path, contents: JSON.stringify(manifest, null, 2) }]);
  session.enter("install");
  const result = await installWith("open", open).finally(() => session.enter("test"));
  return { ...result, behaviour: undefined };
}

async function installWith(mode: "open" | "frozen", open: Open): Promise<StepResult> {
  const { project } = open;
  const installed = await runManager(mode, open);
  const { runInstallScripts } = MANAGERS[project.manager.name];
  if (installed.status !== "passed" || !project.installScripts || !runInstallScripts) return installed;
  const { argv, nothingToRun } = runInstallScripts;
  const scripts = await runStep("install scripts", argv, open);
  return nothingToRun.test(scripts.output.trim()) ? installed : joined(installed, scripts);
}

function runManager(mode: keyof Manager["install"], open: Open): Promise<StepResult> {
  const { manager } = open.project;
  const command = MANAGERS[manager.name].install[mode];
  // `installCliArgs` is shell text by contract.
  const argv = manager.installCliArgs ? ["sh", "-c", `"$@" ${manager.installCliArgs}`, "sh", ...command] : command;
  return runStep(mode === "lockfileOnly" ? "lockfile" : "install", argv, open);
}

async function runStep(label: string, argv: string[], { project, steps }: Open): Promise<StepResult> {
  const observe = (output: string): unknown => readInstallOutput(output, steps.clean);
  const result = await steps.run("install", {
    label,
    argv,
    observe,
    watch: "install",
    timeoutMs: project.entry.installTimeoutMs,
  });
  return result.status === "passed" ? { ...result, observation: undefined, error: undefined } : result;
}

function joined(first: StepResult, second: StepResult): StepResult {
  const durationMs = second.startMs + second.durationMs - first.startMs;
  const behaviour = [...(first.behaviour ?? []), ...(second.behaviour ?? [])];
  return { ...second, startMs: first.startMs, durationMs, behaviour, output: `${first.output}\n${second.output}` };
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
