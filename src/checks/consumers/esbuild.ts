// A production build for browsers. esbuild also makes the bundles that Chromium and workerd run.
import path from "node:path";
import type { BuildFailure, BuildOptions, Plugin } from "esbuild";
import type { SandboxPlatform, Tool } from "../../model/tool.js";
import { ASSET, isPeer, oneByOne, writeApplication } from "./attempts.js";
import { type Bench, type Consumer, claimsBrowser, type Outcome } from "./consumer.js";

export const esbuild: Consumer = {
  name: "esbuild",
  title: "esbuild",
  conditions: ["browser", "module", "import"],
  package: "esbuild",
  readsPnp: true,
  isUnlikeNode: true,
  claim: (offer) => (claimsBrowser(offer) ? "own" : undefined),
  tool: async (version, platform) => esbuildTool(version, platform),
  tryEach: oneByOne((specifiers, bench) =>
    bundle(specifiers, { ...bench, esbuild: bench.tool }, { minify: true, external: bench.peers }),
  ),
};

export function esbuildTool(version: string, { architecture }: SandboxPlatform): Tool {
  const native = `@esbuild/linux-${architecture}`;
  return { packages: { esbuild: version, [native]: version }, programs: { [native]: "bin/esbuild" } };
}

export async function bundle(specifiers: string[], bench: Bench, options: BuildOptions): Promise<Outcome> {
  const { build }: typeof import("esbuild") = require(`${bench.esbuild}/esbuild`);
  const absolute = (file: string): string => path.resolve(bench.folder, file);
  const application = writeApplication(specifiers, bench);
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [application],
      absWorkingDir: bench.folder,
      platform: "browser",
      format: "esm",
      define: { "process.env.NODE_ENV": '"production"' },
      logLevel: "silent",
      ...options,
      plugins: [...(options.plugins ?? []), leftToTheApplication(bench)],
      bundle: true,
      write: false,
      metafile: true,
    });
    const resolved = metafile.inputs[path.basename(application)]?.imports[0]?.path;
    return { resolved: resolved && absolute(resolved), bundle: outputFiles[0]?.contents };
  } catch (thrown) {
    const [first, ...others] = (thrown as BuildFailure).errors ?? [];
    if (!first) throw thrown;
    const lines = [first, ...others].map(
      ({ text, location }) => `${text}${location ? `\n    at ${absolute(location.file)}:${location.line}` : ""}`,
    );
    const missing = /^Could not resolve "(.*)"/.exec(first.text)?.[1];
    const errors = [first, ...others].map(({ text }) => text);
    return { error: lines.join("\n"), errors, missing, at: first.location ? absolute(first.location.file) : undefined };
  }
}

/** Assets need only be there, and a peer that was not installed is the application's to bring. */
function leftToTheApplication(bench: Bench): Plugin {
  const standIn = { contents: 'module.exports = "";' };
  return {
    name: "left-to-the-application",
    setup(build) {
      build.onLoad({ filter: ASSET }, () => standIn);
      build.onLoad({ filter: /./, namespace: "absent" }, () => standIn);
      if (bench.peers.length === 0) return;
      build.onResolve({ filter: /^[^./]/ }, async ({ path: request, kind, resolveDir, pluginData }) => {
        if (pluginData || !isPeer(request, bench)) return undefined;
        const { errors } = await build.resolve(request, { kind, resolveDir, pluginData: true });
        return errors.length > 0 ? { path: request, namespace: "absent" } : undefined;
      });
    },
  };
}
