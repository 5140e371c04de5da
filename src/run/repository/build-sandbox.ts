// A sandbox with a repository in it, installed as its own lockfile says.

import path from "node:path";
import type { PkgtestError } from "../../base/errors.js";
import { shellCommand } from "../../base/shell-quote.js";
import { allowLine } from "../../checks/shared/blocked-hosts.js";
import { MANAGERS } from "../../managers/index.js";
import { asTask } from "../../model/events.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { StepResult } from "../../model/suite.js";
import { buildFailed } from "../../prepare/build-steps.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import { openSandbox, repositoryEnvOf } from "../sandbox/open.js";
import type { Services } from "../services.js";
import { copyIn } from "./copy-in.js";
import { limitsForRepository } from "./limits.js";
import { ownProjectOf, type Planner } from "./own-project.js";

export interface Building extends Planner {
  services: Services;
  scratchFolder: string;
}

export interface BuildSandbox {
  project: Project;
  sandbox: Sandbox;
  /** The files that it was given, from the repository's root. */
  copied: string[];
  /** Runs a command in a folder of the repository. */
  attempt(argv: string[], folder: string, env?: Record<string, string>): Promise<StepResult>;
  /** The same, and throws if it fails. */
  run(argv: string[], folder: string, env?: Record<string, string>): Promise<void>;
  close(): void;
}

/** Scripts that set up hooks or read the commit need a repository. Its history and its remotes stay on the host. */
const NEW_REPOSITORY = "git init -q && git add -A && git -c user.name=pkgtest -c user.email= commit -qm build";

/** `model` is one of the projects that will test the result. */
export async function openBuildSandbox(
  model: Project,
  root: string,
  run: Building,
  progress: (detail: string) => void,
): Promise<BuildSandbox> {
  const subject = run.plan.subjectOf(model);
  const { services } = run;
  const config = subject.config.sandbox;
  const project = await ownProjectOf(
    { ...model, installScripts: !run.options.ignoreScripts },
    [root, root],
    run,
    false,
  );
  const { sandbox, session, steps, close } = await openSandbox(
    {
      image: await services.images.ensure({ node: project.node, toolchain: true, sandbox: config }),
      project,
      settings: { env: repositoryEnvOf(project) },
      config: { ...config, path: [], limits: limitsForRepository(subject) },
      requireVersion: (name, range) => services.versions.require(name, range, project.node),
      logs: await services.logs.open("build"),
    },
    services,
    run.signal,
  );
  try {
    const copied = await copyIn(root, sandbox, run);
    const attempt: BuildSandbox["attempt"] = (argv, folder, more) => {
      const label = labelOf(argv);
      progress(steps.clean(label));
      const cwd = path.posix.join(SANDBOX_PATHS.project, folder);
      return steps.run("build", { label, argv, cwd, env: more, timeoutMs: project.entry.installTimeoutMs });
    };
    const failure = (argv: string[], folder: string, { output, note, log }: StepResult): PkgtestError => {
      const blocked = session.attempts().filter(({ allowed }) => !allowed);
      const next =
        blocked.length > 0
          ? `The sandbox refused a host. If the build needs it, allow it in pkgtest.yaml: ${allowLine(blocked)}`
          : 'Make that work in a fresh clone, set "pack.build" in pkgtest.yaml to what does, or build it yourself and run with --pack-in host.';
      const command = argv[0] === "sh" ? (argv[2] ?? "") : shellCommand(argv);
      return buildFailed(
        command,
        `a sandbox${folder && folder !== "." ? `, in ${folder}` : ""}`,
        `${output}\n${note ?? ""}`,
        `${next} Its log is ${log}.`,
      );
    };

    await attempt(["sh", "-c", NEW_REPOSITORY], "");
    const { install } = MANAGERS[project.manager.name];
    const argv = project.hasLockfile ? install.frozen : install.open;
    const first = await attempt(argv, "");
    // Scripts that download a browser are for the repository's tests. A build that needs one fails with its own error.
    if (first.status !== "passed") {
      const withoutScripts = repositoryEnvOf({ ...project, installScripts: false });
      const flags = project.manager.name === "bun" ? ["--ignore-scripts"] : [];
      const canRetry = project.installScripts && !first.limit && !first.timedOut;
      if (!canRetry || (await attempt([...argv, ...flags], "", withoutScripts)).status !== "passed")
        throw failure(argv, "", first);
      run.emit({
        type: "notice",
        message: `An install script failed in the build's sandbox, so it was installed without them. The log is ${first.log}.`,
      });
    }
    const runOrThrow: BuildSandbox["run"] = async (command, folder, more) => {
      const work = async (): Promise<void> => {
        const result = await attempt(command, folder, more);
        if (result.status !== "passed") throw failure(command, folder, result);
      };
      await asTask(
        run.emit,
        `Running ${steps.clean(labelOf(command))} in the sandbox${folder && folder !== "." ? `, in ${folder}` : ""}`,
        work,
      );
    };
    return { project, sandbox, copied, attempt, run: runOrThrow, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Without the flags, which are pkgtest's own. */
function labelOf(argv: string[]): string {
  return argv[0] === "sh" ? (argv[2] ?? "") : shellCommand(argv.filter((word) => !/^[-/]/.test(word)));
}
