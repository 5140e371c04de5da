// Bundles the host program and the guest into dist/. With --no-types it skips the declarations and the JSON Schema.
//
// Libraries are bundled so that pkgtest starts quickly and installing it runs nobody's install script.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { createJiti } from "jiti";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const shared = { bundle: true, platform: "node", metafile: true, logLevel: "warning", legalComments: "none" };

/**
 * dockerode loads the first three for BuildKit sessions and for ssh without host key checks, and @npmcli/config loads
 * the others to find a project's workspace. pkgtest uses none of that.
 */
const withoutUnusedLibraries = {
  name: "without-unused-libraries",
  setup(bundler) {
    const filter = /^(ssh2|protobufjs|@grpc\/.*|@npmcli\/(package-json|map-workspaces))$/;
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "unused" }));
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};" }));
  },
};

/** Node gives `await import()` of a CommonJS library its named exports. A split bundle would give only `default`. */
const withNamedExports = {
  name: "with-named-exports",
  setup(bundler) {
    bundler.onResolve({ filter: /^[@a-z][^:]*$/ }, ({ path, kind, importer }) => {
      const isOurs = kind === "dynamic-import" && !importer.includes("node_modules");
      return isOurs ? { path, namespace: "named" } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "named" }, async ({ path }) => {
      const names = Object.keys(await import(path)).filter((name) => /^[\w$]+$/.test(name) && name !== "__esModule");
      return { contents: `export { ${names.join(", ")} } from ${JSON.stringify(path)};`, resolveDir: "." };
    });
  },
};

/** happy-dom has a private key for a server of its own, which pkgtest never starts and must not publish. */
const withoutCertificate = {
  name: "without-certificate",
  setup(bundler) {
    bundler.onLoad({ filter: /happy-dom.*FetchHTTPSCertificate\.js$/ }, () => ({ contents: "export default {};" }));
  },
};

const sourcesIn = (folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []).filter((f) => f.endsWith(".ts"));

/** A probe runs inside a sandbox. It is `<name>.probe.ts`, beside the code that starts it. */
const probes = fs
  .readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".probe.ts"))
  .map((file) => [`probes/${path.basename(file, ".probe.ts")}`, path.join("src", file)]);

fs.rmSync("dist", { recursive: true, force: true });
const results = await Promise.all([
  build({
    ...shared,
    entryPoints: {
      index: "src/index.ts",
      ...Object.fromEntries(sourcesIn("src/bin").map((file) => [path.parse(file).name, `src/bin/${file}`])),
    },
    outdir: "dist",
    format: "esm",
    target: "node20.19",
    splitting: true,
    define: { __dirname: "import.meta.dirname" },
    minifyWhitespace: true,
    minifySyntax: true,
    plugins: [withoutUnusedLibraries, withNamedExports],
    banner: {
      js: 'import{createRequire as __require_from}from"node:module";const require=__require_from(import.meta.url);',
    },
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

fs.writeFileSync("dist/build-id", hashOf(results.flatMap(({ metafile }) => Object.keys(metafile.outputs))));
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licenceNotices(results));
if (!process.argv.includes("--no-types")) {
  const { jsonSchema } = await createJiti(import.meta.url, { fsCache: false }).import("../src/config/json-schema.ts");
  fs.writeFileSync("dist/schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`);
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });
  keepPublicTypes("dist/types");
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

function licenceNotices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.map((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]).filter(Boolean));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
    const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}@${version} (${license})\n\n${file ? fs.readFileSync(`${folder}/${file}`, "utf8").trim() : ""}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
