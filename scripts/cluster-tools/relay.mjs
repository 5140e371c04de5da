// Lets this machine's loopback lead into the cluster's network namespace, with no interface or rule between the two.
//
// `launch <folder> <command>...` opens two ports and starts the command with them. Inside, `serve` passes on each
// connection to the port of the same number there.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";

const [mode, folder, file, ...args] = process.argv.slice(2);

if (mode === "launch") {
  const servers = [0, 1].map(() => net.createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  fs.writeFileSync(`${folder}/ports`, `${servers.map((server) => server.address().port).join(" ")}\n`);
  const log = fs.openSync(`${folder}/logs/node`, "w");
  const stdio = ["ignore", log, log, ...servers.map((server) => server._handle.fd)];
  fs.writeFileSync(`${folder}/pid`, String(spawn(file, args, { stdio, detached: true, cwd: "/" }).pid));
  process.exit(0);
}

for (const fd of [3, 4]) {
  const options = { allowHalfOpen: true, noDelay: true };
  const relay = (outer) => {
    const inner = net.connect({ ...options, host: "127.0.0.1", port: outer.localPort });
    outer.on("error", () => inner.destroy()).pipe(inner);
    inner.on("error", () => outer.destroy()).pipe(outer);
  };
  net.createServer(options, relay).listen({ fd });
}
