import { spawn } from "node:child_process";
import { Duplex } from "node:stream";
import type { Environment } from "../../../base/environment.js";
import { messageOf } from "../../../base/errors.js";
import { findProgram } from "../../../base/find-program.js";
import { hostOf } from "../../../base/host-rule.js";
import { shellCommand } from "../../../base/shell-quote.js";
import { stderrHead } from "../stderr-head.js";

/**
 * Reaches a remote engine as the Docker CLI does, through the user's own `ssh`, so that their keys, their config and
 * their known hosts apply. In batch mode an unknown host key is an error instead of a question.
 */
export function dialSsh(url: URL, environment: Environment): Duplex {
  const socket = url.pathname.length > 1 ? ["--host", `unix://${decodeURIComponent(url.pathname)}`] : [];
  const args = [
    ...["-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=20"],
    ...(url.username ? ["-l", decodeURIComponent(url.username)] : []),
    ...(url.port ? ["-p", url.port] : []),
    ...["--", hostOf(url), shellCommand(["docker", ...socket, "system", "dial-stdio"])],
  ];
  const program = findProgram("ssh", environment);
  if (!program) return new Duplex().destroy(new Error("cannot run ssh: there is none on PATH"));
  // Detached, so that Ctrl-C leaves the connections that the clean-up needs. It ends when its stdin does.
  const ssh = spawn(program, args, { env: environment.variables, detached: true, windowsHide: true });
  const stderr = stderrHead();
  const stream = new Duplex({
    allowHalfOpen: false,
    read: () => void ssh.stdout.resume(),
    write: (chunk, _encoding, done) => void ssh.stdin.write(chunk, () => done()),
    final: (done) => void ssh.stdin.end(() => done()),
    destroy(error, done) {
      ssh.kill();
      done(error);
    },
  });
  ssh.stdin.on("error", () => {});
  ssh.stderr.on("data", stderr.add);
  ssh.stdout.on("data", (chunk) => stream.push(chunk) || ssh.stdout.pause());
  ssh.on("error", (error) => stream.destroy(new Error(`cannot run ssh: ${messageOf(error)}`)));
  ssh.on("close", (code) => (code ? stream.destroy(new Error(`ssh: ${stderr.text().trim()}`)) : stream.push(null)));
  // An HTTP agent calls these on the sockets that it keeps.
  const ignored = (): Duplex => stream;
  return Object.assign(stream, { setKeepAlive: ignored, setTimeout: ignored, ref: ignored, unref: ignored });
}
