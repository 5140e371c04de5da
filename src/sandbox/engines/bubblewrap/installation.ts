// Whether bubblewrap works on this machine, and in which way.

import { execFile } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import type { Environment } from "../../../base/environment.js";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { findProgram } from "../../../base/find-program.js";
import type { Architecture } from "../../../model/names.js";
import { mapsOnlyRoot } from "../uid-map.js";
import { namespaceFix } from "../user-namespaces.js";
import { networkStage } from "./network-stage.js";

const CAP_SYS_ADMIN = 21n;
const INSTALL = "Run: sudo apt-get install bubblewrap";
const IN_CONTAINER =
  "Namespaces are forbidden here, as they are in most containers. Start the container with --privileged.";

export interface Installation {
  program: string;
  version: string;
  architecture: Architecture;
  /** Real root drops to the sandbox's user as Docker does. Anyone else is mapped to it in a user namespace. */
  privilege: "root" | "user-namespace";
  canSizeTmpfs: boolean;
}

export async function findInstallation(environment: Environment): Promise<Installation> {
  const program = findProgram("bwrap", environment);
  if (!program) throw new PkgtestError("not installed", INSTALL);
  const { arch: architecture } = process;
  if (architecture !== "x64" && architecture !== "arm64") throw new Error(`pkgtest has no images for ${architecture}`);

  const run = promisify(execFile);
  const privilege = isRealRoot() ? "root" : "user-namespace";
  const trial = [program, "--unshare-pid", ...(privilege === "root" ? [] : ["--unshare-user"]), "--ro-bind", "/", "/"];
  const [about, refusal] = await Promise.all([
    run(program, ["--version"]),
    run(program, [...networkStage(privilege, false), ...trial, "--proc", "/proc", "/bin/true"]).then(
      () => undefined,
      (error) => String(error.stderr || messageOf(error)).trim(),
    ),
  ]);
  if (refusal !== undefined) throw new PkgtestError(refusal, namespaceFix() ?? IN_CONTAINER);

  const [version = "", major, minor] = /(\d+)\.(\d+)\S*/.exec(about.stdout) ?? [];
  const release = Number(major) * 100 + Number(minor);
  if (!(release >= 5)) throw new PkgtestError(`it is version ${version}, and pkgtest needs 0.5`, "Upgrade bubblewrap.");
  return { program, version, architecture, privilege, canSizeTmpfs: release >= 7 };
}

/** Root in a container, or in someone's user namespace, may have neither the right to mount nor a user to drop to. */
function isRealRoot(): boolean {
  if (process.getuid?.() !== 0) return false;
  const capabilities = /^CapEff:\s*(\w+)/m.exec(fs.readFileSync("/proc/self/status", "utf8"))?.[1] ?? "0";
  const hasOtherUsers = !mapsOnlyRoot(fs.readFileSync("/proc/self/uid_map", "utf8"));
  return hasOtherUsers && ((BigInt(`0x${capabilities}`) >> CAP_SYS_ADMIN) & 1n) === 1n;
}
