// Starts a command in a bubblewrap sandbox.
import { spawn } from "node:child_process";
import os from "node:os";
import type { Readable, Writable } from "node:stream";
import { SANDBOX_PATHS, SANDBOX_USER } from "../../../model/sandbox-paths.js";
import { IMAGE_PATH, SETUP_CAPABILITIES } from "../engine.js";
import { SANDBOX_HOSTNAME } from "../etc-files.js";
import { stderrHead } from "../stderr-head.js";
import { type FileSystem, fileSystemArguments } from "./file-system.js";
import type { Installation } from "./installation.js";
import { networkStage } from "./network-stage.js";
import { seccompFilter } from "./seccomp.js";

const [FILTER_FD, INFO_FD] = [3, 4];

export interface Launch {
  argv: string[];
  /** With a writable root, the command runs as root. */
  fileSystem: FileSystem;
  /** A bound on processes for the kernel to keep, where it can count this sandbox's alone. */
  mostProcesses?: number;
}

export interface Launched {
  stdin: Writable;
  stdout: Readable;
  stderr(): string;
  /** The host's id for the sandbox's first process. Undefined if it never came to be. */
  initPid: Promise<number | undefined>;
  /** Resolves when every process in it has ended. */
  exitCode: Promise<number | null>;
  kill(): Promise<void>;
}

export function launch(installation: Installation, { argv, fileSystem, mostProcesses }: Launch): Launched {
  const { program, privilege, architecture } = installation;
  const asRoot = fileSystem.isWritable;
  const { flags, launcher } = identity(privilege, asRoot);
  const processLimit = mostProcesses && countsProcessesApart(privilege) ? [`--nproc=${mostProcesses}`] : [];
  const args = [
    ...networkStage(privilege, asRoot),
    ...[program, "--unshare-pid", "--unshare-ipc", "--unshare-uts", "--unshare-cgroup-try", ...flags],
    ...["--hostname", SANDBOX_HOSTNAME, "--die-with-parent", "--new-session", "--chdir", "/"],
    ...["--clearenv", "--setenv", "PATH", IMAGE_PATH, "--setenv", "HOME", asRoot ? "/root" : SANDBOX_PATHS.home],
    ...["--seccomp", String(FILTER_FD), "--info-fd", String(INFO_FD)],
    ...fileSystemArguments(fileSystem),
    ...[
      "--",
      ...launcher,
      "prlimit",
      "--core=0",
      ...processLimit,
      "/bin/sh",
      "-c",
      'umask 022; exec "$@"',
      "sh",
      ...argv,
    ],
  ];
  // The sandbox can read its first process's variables. Detached, so that Ctrl-C reaches only pkgtest.
  const child = spawn(program, args, {
    env: { PATH: IMAGE_PATH },
    cwd: "/",
    stdio: Array(5).fill("pipe"),
    detached: true,
  });
  const [stdin, stdout, errors, filter, info] = child.stdio as [Writable, Readable, Readable, Writable, Readable];
  const stderr = stderrHead();
  errors.on("data", stderr.add);
  for (const stream of [stdin, stdout, filter]) stream.on("error", () => {});
  filter.end(seccompFilter(architecture, asRoot && privilege === "user-namespace"));

  const exitCode = new Promise<number | null>((resolve) => {
    child.on("close", resolve).on("error", (error) => {
      stderr.add(Buffer.from(error.message));
      resolve(null);
    });
  });
  const initPid = childPid(info);
  return {
    stdin,
    stdout,
    stderr: stderr.text,
    initPid,
    exitCode,
    async kill() {
      stdin.destroy();
      stdout.destroy();
      // Each stage dies with the one before, and the kernel ends a PID namespace with its first process.
      child.kill("SIGKILL");
      await exitCode;
    },
  };
}

/** The flags that choose a user, and what must run inside before the command to become that user. */
function identity(privilege: Installation["privilege"], asRoot: boolean): { flags: string[]; launcher: string[] } {
  const only = (names: readonly string[]): string[] => [
    "--cap-drop",
    "ALL",
    ...names.flatMap((name) => ["--cap-add", `CAP_${name}`]),
  ];
  const { uid, gid } = asRoot ? { uid: 0, gid: 0 } : SANDBOX_USER;
  if (privilege === "user-namespace") {
    const flags = [
      "--unshare-user",
      "--uid",
      String(uid),
      "--gid",
      String(gid),
      ...only(asRoot ? SETUP_CAPABILITIES : []),
    ];
    return { flags, launcher: [] };
  }
  if (asRoot) return { flags: only(SETUP_CAPABILITIES), launcher: [] };
  const becomeUser = [
    "setpriv",
    `--reuid=${uid}`,
    `--regid=${gid}`,
    "--clear-groups",
    "--inh-caps=-all",
    "--bounding-set=-all",
  ];
  return {
    flags: only(["CHOWN", "SETUID", "SETGID", "SETPCAP"]),
    launcher: ["/bin/sh", "-c", `chown ${uid}:${gid} ${SANDBOX_PATHS.scratch} && exec "$@"`, "sh", ...becomeUser],
  };
}

/** Before Linux 5.14, and outside a user namespace, the limit would count all of a user's processes together. */
function countsProcessesApart(privilege: Installation["privilege"]): boolean {
  const [major = 0, minor = 0] = os.release().split(".").map(Number);
  return privilege === "user-namespace" && major * 100 + minor >= 514;
}

/** The first stage keeps the pipe open, so its end says nothing. */
function childPid(info: Readable): Promise<number | undefined> {
  return new Promise((resolve) => {
    let written = "";
    info.on("error", () => {}).on("close", () => resolve(undefined));
    info.on("data", (chunk) => {
      written += chunk;
      const pid = /"child-pid": (\d+)\D/.exec(written)?.[1];
      if (pid) resolve(Number(pid));
    });
  });
}
