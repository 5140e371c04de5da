import { once } from "node:events";
import net from "node:net";
import { messageOf, PkgtestError } from "../../base/errors.js";
import type { Emit } from "../../model/events.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import type { Trial } from "../trial/trial.js";

/** Forwards `sandbox.ports` from the host's loopback into the sandbox while `use` runs. */
export async function withPorts<Result>(
  sandbox: Sandbox,
  { label, environment }: Trial,
  emit: Emit,
  use: () => Promise<Result>,
): Promise<Result> {
  const servers: net.Server[] = [];
  const sockets = new Set<net.Socket>();
  const forward = (socket: net.Socket, guest: number): void => {
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
    try {
      const inside = sandbox.dial(guest);
      socket.pipe(inside).pipe(socket);
      socket.on("close", () => inside.destroy());
      inside.on("close", () => socket.end());
    } catch {
      socket.destroy();
    }
  };
  try {
    for (const { host, guest } of environment.sandbox.ports) {
      const server = net.createServer((socket) => forward(socket, guest));
      servers.push(server);
      await once(server.listen(host, "127.0.0.1"), "listening").catch((error: unknown) => {
        throw new PkgtestError(
          `Cannot forward port ${host}: ${messageOf(error)}`,
          'Stop what is using it, or choose another in "ports".',
        );
      });
      emit({ type: "notice", message: `Forwarding 127.0.0.1:${host} to port ${guest} of ${label.id}` });
    }
    return await use();
  } finally {
    for (const server of servers) server.close();
    for (const socket of sockets) socket.destroy();
  }
}
