import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { folderWith, time } from "../timing.mjs";

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

/** The host's peak memory with that many pods open and busy, and its CPU seconds for each. */
export async function manyPods(count) {
  const folder = folderWith();
  // Bundled as pkgtest is, so that no compiler is in the memory that is measured.
  const asBuilt = {
    name: "as-built",
    setup(bundler) {
      bundler.onResolve({ filter: /client-node/ }, () => ({
        path: here("../../../dist/kubeconfig.cjs"),
        external: true,
      }));
      bundler.onResolve(
        { filter: /\/docker\/(daemon|docker)\.js$|^@npmcli\/(package-json|map-workspaces)$/ },
        ({ path }) => ({ path, external: true }),
      );
    },
  };
  await build({
    entryPoints: [here("host.mjs")],
    outfile: `${folder}/host.cjs`,
    bundle: true,
    platform: "node",
    minifyWhitespace: true,
    define: { "import.meta.url": JSON.stringify(new URL("../../../dist/host.cjs", import.meta.url)) },
    plugins: [asBuilt],
  });
  const cluster = spawn(process.execPath, [here("cluster.mjs"), folder], { stdio: ["pipe", "pipe", "inherit"] });
  try {
    const KUBECONFIG = String(await once(cluster.stdout, "data")).trim();
    const { megabytes, output } = await time([process.execPath, "host.cjs", String(count)], folder, {
      env: { KUBECONFIG },
    });
    return { megabytes, ...JSON.parse(output.trim().split("\n").at(-1)) };
  } finally {
    cluster.stdin.end();
  }
}
