// Bundles for Cloudflare Workers as Wrangler does, and starts the result in their runtime.

import fs from "node:fs";
import { isBuiltin } from "node:module";
import { extname } from "node:path";
import type { Plugin } from "esbuild";
import { oneByOne, start, writeIn } from "./attempts.js";
import { type Bench, type Consumer, claimsBrowser, type Outcome } from "./consumer.js";
import { bundle } from "./esbuild.js";

const OWN_CONDITIONS = ["workerd", "worker", "edge-light"];

const ASSET_TYPES: Record<string, string> = { ".wasm": "wasm", ".bin": "data" };
/** From this date on, a Worker has Node's modules unless it turns them off. */
const NODE_BY_DEFAULT = "2026-08-04";

const programOf = (architecture: string): string =>
  `@cloudflare/workerd-linux-${architecture === "x64" ? "64" : architecture}`;

export const workerd: Consumer = {
  name: "workerd",
  title: "workerd",
  conditions: [...OWN_CONDITIONS, "browser", "import"],
  package: "workerd",
  needsBundle: true,
  readsPnp: true,
  claim(offer) {
    if (offer.conditions.some((condition) => OWN_CONDITIONS.includes(condition))) return "own";
    if (claimsBrowser(offer)) return "implied";
    return /\b(cloudflare|workerd)\b/.test(offer.subpath) ? "hinted" : undefined;
  },
  async tool(version, { architecture, libc }) {
    const name = programOf(architecture);
    return libc === "musl" ? undefined : { packages: { [name]: version }, programs: { [name]: "bin/workerd" } };
  },
  // A Worker may be deployed with Node's modules or without, so either will do.
  tryEach: oneByOne(async (specifiers, bench) => {
    const withNode = await attempt(specifiers, bench, true);
    const without = withNode.error === undefined ? undefined : await attempt(specifiers, bench, false);
    return without && without.error === undefined ? without : withNode;
  }),
};

async function attempt(specifiers: string[], bench: Bench, hasNode: boolean): Promise<Outcome> {
  const assets: string[] = [];
  // Vercel's condition stands in only where the package has none of Cloudflare's.
  const isForVercel = !bench.conditions.some((condition) => condition === "workerd" || condition === "worker");
  const { bundle: code, ...built } = await bundle(specifiers, bench, {
    conditions: ["workerd", "worker", "browser", ...(isForVercel ? ["edge-light"] : [])],
    external: ["cloudflare:*", "workerd:*"],
    plugins: [withAssets(assets), ...(hasNode ? [withNodeModules] : [])],
  });
  if (!code) return built;

  writeIn(bench, "bundle.js", code);
  writeIn(bench, "main.js", 'import "./bundle.js";\nexport default { test() {} };\n');
  const nameOf = (file: string, index: number): string => `${index}${extname(file)}`;
  for (const [index, file] of assets.entries()) writeIn(bench, nameOf(file, index), fs.readFileSync(file));
  const modules = [
    ...["main.js", "bundle.js"].map((name) => `(name = "${name}", esModule = embed "${name}")`),
    ...assets
      .map(nameOf)
      .map((name) => `(name = "${name}", ${ASSET_TYPES[extname(name)] ?? "text"} = embed "${name}")`),
  ];
  // A release is named after the last compatibility date that it knows.
  const date = bench.version.replace(/^\d+\.(\d{4})(\d\d)(\d\d)\..*/, "$1-$2-$3");
  const run = (flags: string[]) => {
    const worker = `modules = [${modules}], compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}`;
    const config = writeIn(
      bench,
      "config.capnp",
      `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [(name = "main", worker = (${worker}))]);
`,
    );
    return start([`${bench.tool}/${programOf(bench.platform.architecture)}/bin/workerd`, "test", config], bench);
  };
  // workerd refuses a flag that says what its date does.
  const ending = run(hasNode === date >= NODE_BY_DEFAULT ? [] : [hasNode ? "nodejs_compat" : "no_nodejs_compat"]);
  return ending.hasPassed ? built : { ...built, error: ending.output.replace(/^.*?\bUncaught /s, "") };
}

/** The `browser` field comes first. A `require` of a built-in has to become an import, since a Worker has no other. */
const withNodeModules: Plugin = {
  name: "with-node-modules",
  setup(build) {
    build.onResolve({ filter: /^[a-z_]/ }, async ({ path, kind, resolveDir, importer, namespace, pluginData }) => {
      if (pluginData || !isBuiltin(path)) return undefined;
      const name = path.replace(/^(node:)?/, "node:");
      if (namespace === "built-in") return { path: name, external: true };
      const { errors } = await build.resolve(path, { kind, resolveDir, importer, pluginData: true });
      if (errors.length === 0) return undefined;
      return kind === "require-call" ? { path: name, namespace: "built-in" } : { path: name, external: true };
    });
    build.onLoad({ filter: /./, namespace: "built-in" }, ({ path }) => ({
      contents: `import builtIn from ${JSON.stringify(path)};\nmodule.exports = builtIn;`,
    }));
  },
};

/** A Worker imports WebAssembly, text and bytes as modules of their own. The files are added to `found`. */
function withAssets(found: string[]): Plugin {
  return {
    name: "with-assets",
    setup(build) {
      build.onResolve(
        { filter: /\.(wasm(\?module)?|txt|html|sql|bin)$/ },
        async ({ path, kind, resolveDir, pluginData }) => {
          if (pluginData) return undefined;
          const file = await build.resolve(path.replace(/\?module$/, ""), { kind, resolveDir, pluginData: true });
          if (file.errors.length > 0) return { errors: file.errors };
          return { path: `./${found.push(file.path) - 1}${extname(file.path)}`, external: true };
        },
      );
    },
  };
}
