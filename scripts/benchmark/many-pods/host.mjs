// The host's side of many pods at once: the engine, the links and the gateway. It prints what each part cost it.
import { setMaxListeners } from "node:events";
import { readEnvironment } from "../../../src/base/environment.ts";
import { memoize } from "../../../src/base/memoize.ts";
import { ensureSealedFolder } from "../../../src/base/sealed-folder.ts";
import { DEFAULTS, NO_NETWORK } from "../../../src/config/defaults.ts";
import { createGateway } from "../../../src/gateway/gateway.ts";
import { MIRROR_URL } from "../../../src/model/sandbox-paths.ts";
import { createToolbox } from "../../../src/prepare/toolbox.ts";
import { openRegistry } from "../../../src/registry/open.ts";
import { sendMounts } from "../../../src/run/sandbox/send-mounts.ts";
import { serveSandbox } from "../../../src/run/serve.ts";
import { diskUsage } from "../../../src/sandbox/engines/folders.ts";
import { openEngine } from "../../../src/sandbox/engines/open.ts";

const TARBALL = "typescript/-/typescript-5.9.3.tgz";
const IMAGE = "localhost/pkgtest:sandbox-benchmark";

async function main(count) {
  const [environment, emit, { signal }, { limits }] = [
    readEnvironment(),
    () => {},
    new AbortController(),
    DEFAULTS.sandbox,
  ];
  setMaxListeners(0, signal);
  const registry = await openRegistry({ environment, folder: ".", emit, npmrcFiles: [], offline: false, signal });
  const gateway = createGateway({ registry, environment });
  const engine = await openEngine({ choice: "kubernetes", environment, emit });
  await engine.images.transfer.tag("images.test/node", IMAGE);
  const npm = await createToolbox(
    registry,
    environment.cacheFolder,
    emit,
  )({ name: "npm", version: "11.6.0", commands: {} });

  const costs = {};
  async function forAll(name, items, work) {
    const before = process.cpuUsage();
    const results = await Promise.all(items.map(work));
    const { user, system } = process.cpuUsage(before);
    costs[name] = (user + system) / 1e6 / count;
    return results;
  }
  const open = await forAll("start", Array.from({ length: count }), async () => {
    const container = await engine.start({ image: IMAGE, runId: "benchmark", mounts: [], limits });
    return serveSandbox(container, gateway, { network: NO_NETWORK, limits, decoys: [] }, signal);
  });
  const cache = { environment, cachedFolder: memoize(String, ensureSealedFolder) };
  await forAll("tool", open, ({ sandbox }) => sendMounts(sandbox, [{ source: npm, target: "/tmp/npm" }], cache));
  const [bytes] = await forAll("download", open, async ({ sandbox }) => {
    let output = "";
    const argv = ["sh", "-c", `curl -fsS --noproxy '*' ${MIRROR_URL}${TARBALL} | wc -c`];
    await sandbox.exec({ argv, cwd: "/", env: {}, path: [], onOutput: (chunk) => (output += chunk) });
    if (!(Number(output) > 0)) throw new Error(`The download failed: ${output}`);
    return Number(output);
  });
  console.log(JSON.stringify({ ...costs, toolBytes: diskUsage(npm).total, downloadBytes: bytes }));
  await engine.images.remove(IMAGE);
  process.exit();
}

main(Number(process.argv[2]));
