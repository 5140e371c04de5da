// A stand-in for a cluster, whose pods are pkgtest's own guests on this machine, each in namespaces of its own. It needs root.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";

const { onChannel, startFakeCluster, ISOLATED } = await createJiti(import.meta.url).import(
  "../../../test/support/fake-cluster.ts",
);
const GUEST = fileURLToPath(new URL("../../../dist/guest/guest.cjs", import.meta.url));
const START =
  'ip link set lo up && exec 3<"$0" && mount -t tmpfs tmp /tmp && cat <&3 >/tmp/guest.cjs && exec node /tmp/guest.cjs';

function exec(socket) {
  const guest = spawn("unshare", [
    "--net",
    "--pid",
    "--fork",
    "--kill-child",
    "--mount-proc",
    "sh",
    "-c",
    START,
    GUEST,
  ]);
  socket.send(onChannel(1, `${JSON.stringify(ISOLATED)}\n`));
  socket.on("message", (message) => guest.stdin.write(message.subarray(1)) || socket.pause());
  socket.on("close", () => guest.stdin.end());
  guest.stdin.on("drain", () => socket.resume()).on("error", () => {});
  guest.stdout.on("data", (chunk) => socket.send(onChannel(1, chunk)));
}

console.log((await startFakeCluster(process.argv[2], { exec })).kubeconfig);
process.stdin.on("end", () => process.exit()).resume();
