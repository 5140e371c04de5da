// Bundles the host program and the guest into dist/. With --no-types it skips the declarations and the JSON Schema.
//
// Libraries are bundled so that pkgtest starts quickly and installing it runs nobody's install script.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { createJiti } from "jiti";
import { licenceNotices } from "./licence-notices.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const shared = { bundle: true, platform: "node", metafile: true, logLevel: "warning", legalComments: "none" };

/**
 * dockerode loads the first four for BuildKit sessions, for ssh without host key checks and for certificates that pkgtest
 * reads itself, and @npmcli/config loads the others to find a project's workspace. pkgtest uses none of that.
 */
const withoutUnusedLibraries = {
  name: "without-unused-libraries",
  setup(bundler) {
    const filter = /^(ssh2|protobufjs|@grpc\/.*|split-ca|@npmcli\/(package-json|map-workspaces))$/;
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "unused" }));
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = () => {};" }));
  },
};

/** Of Kubernetes' client pkgtest uses only the logins, and not the megabytes of generated requests. */
const withoutKubernetesRequests = {
  name: "without-kubernetes-requests",
  setup(bundler) {
    bundler.onLoad({ filter: /client-node.dist.gen.index\.js$/ }, () => ({
      contents: "export let createConfiguration, ServerConfiguration;",
    }));
  },
};

/** These are together as large as all the rest, and a run that reuses its results needs none of them. */
const APART = {
  jiti: "jiti/static",
  "babel-parser": "@babel/parser",
  sucrase: "sucrase",
  globals: "globals",
  kubeconfig: "@kubernetes/client-node/dist/config.js",
};
const withLargeOnesApart = {
  name: "with-large-ones-apart",
  setup(bundler) {
    for (const [file, name] of Object.entries(APART))
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: `./${file}.cjs`, external: true }));
  },
};

/** These load Unicode's tables, which takes a tenth of a second that most runs do not need. */
const withWidthsOnFirstUse = {
  name: "with-widths-on-first-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^(string-width|wrap-ansi)$/ }, ({ path, importer }) =>
      importer.endsWith(".ts") ? { path, namespace: "first-use" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "first-use" }, ({ path }) => ({
      contents: `export default (...given) => require("${path}").default(...given);`,
      resolveDir: ".",
    }));
  },
};

/** happy-dom has a private key for a server of its own, which pkgtest never starts and must not publish. */
const withoutCertificate = {
  name: "without-certificate",
  setup(bundler) {
    bundler.onLoad({ filter: /happy-dom.*FetchHTTPSCertificate\.js$/ }, () => ({ contents: "export default {};" }));
  },
};

const host = {
  ...shared,
  format: "cjs",
  target: "node20.19",
  minifyWhitespace: true,
  minifySyntax: true,
  define: { "import.meta.url": "__file_url" },
  banner: { js: '"use strict";const __file_url=require("node:url").pathToFileURL(__filename).href;' },
};
const HOST_ENTRY = `module.exports = { api: () => require("./src/index.ts"), programs: () => require("./src/cli/programs.ts") };`;

/** A probe runs inside a sandbox. It is `<name>.probe.ts`, beside the code that starts it. */
const probes = fs
  .readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".probe.ts"))
  .map((file) => [`probes/${path.basename(file, ".probe.ts")}`, path.join("src", file)]);

fs.rmSync("dist", { recursive: true, force: true });
const results = await Promise.all([
  // One file of CommonJS starts faster than many ES modules. A module in it still runs only once it is imported.
  build({
    ...host,
    stdin: { contents: HOST_ENTRY, resolveDir: "." },
    outfile: "dist/host.cjs",
    supported: { "dynamic-import": false },
    plugins: [withoutUnusedLibraries, withLargeOnesApart, withWidthsOnFirstUse],
  }),
  build({ ...shared, entryPoints: ["src/bin/pkgtest.ts", "src/bin/pkgtest-clean.ts"], outdir: "dist", format: "esm" }),
  build({
    ...host,
    entryPoints: APART,
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    plugins: [withoutKubernetesRequests],
  }),
  build({
    ...shared,
    entryPoints: { guest: "src/guest/guest.ts", ...Object.fromEntries(probes) },
    outdir: "dist/guest",
    outExtension: { ".js": ".cjs" },
    format: "cjs",
    target: "node16",
    plugins: [withoutCertificate],
  }),
]);

fs.writeFileSync("dist/index.js", indexModule());
fs.writeFileSync("dist/build-id", hashOf(results.flatMap(({ metafile }) => Object.keys(metafile.outputs))));
fs.writeFileSync(
  "dist/THIRD-PARTY-LICENSES.txt",
  licenceNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);
if (!process.argv.includes("--no-types")) {
  const { jsonSchema } = await createJiti(import.meta.url, { fsCache: false }).import("../src/config/json-schema.ts");
  fs.writeFileSync("dist/schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`);
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });
  keepPublicTypes("dist/types");
}

/** It uses `require`, since `import` would first read all of host.cjs for the names that it exports. */
function indexModule() {
  const names = Object.keys(createRequire(import.meta.url)("../dist/host.cjs").api());
  return `import { createRequire } from "node:module";
export const { ${names.join(", ")} } = createRequire(import.meta.url)("./host.cjs").api();
`;
}

function hashOf(files) {
  return files
    .sort()
    .reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash("sha256"))
    .digest("hex");
}

/** Leaves the declarations that index.d.ts leads to. */
function keepPublicTypes(folder) {
  const kept = new Set([path.join(folder, "index.d.ts")]);
  for (const file of kept) {
    for (const [, name] of fs.readFileSync(file, "utf8").matchAll(/"(\.[^"]*)\.js"/g)) {
      kept.add(path.join(path.dirname(file), `${name}.d.ts`));
    }
  }
  const all = fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name));
  for (const file of all) if (file.endsWith(".d.ts") && !kept.has(file)) fs.rmSync(file);
}
