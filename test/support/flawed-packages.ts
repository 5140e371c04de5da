// Small packages that each hold many mistakes, or many oddities, so that one run shows them all.
const ANSWER = "exports.answer = 42;\n";
const TYPED = "export declare const answer: number;\n";
const NODE = "#!/usr/bin/env node\n";

const manifest = (fields) => ({ name: "sample-pkg", version: "1.0.0", engines: { node: ">=18" }, ...fields });

/** Exports each file under lib/ by its name without the extension, and makes a bin of each under bin/. */
function offering(files, { exports, bin, ...fields } = {}) {
  const under = (folder) => Object.keys(files).filter((file) => new RegExp(`^${folder}/[^/]+$`).test(file));
  const stem = (file) => file.replace(/^\w+\/|\..*$/g, "");
  const code = under("lib").filter((file) => !/\.d\.[cm]?ts$/.test(file));
  return {
    ...files,
    "index.js": ANSWER,
    "package.json": manifest({
      files: ["index.js", "index.d.ts", "lib", "bin"],
      exports: {
        ".": "./index.js",
        ...Object.fromEntries(code.map((file) => [`./${stem(file)}`, `./${file}`])),
        ...exports,
      },
      bin: { ...Object.fromEntries(under("bin").map((file) => [stem(file), file])), ...bin },
      ...fields,
    }),
  };
}

export const BROKEN_CODE = offering(
  {
    "extra/left-out.js": ANSWER,
    "extra/template.txt": "text",
    "lib/parts/.npmignore": "ignored.js\n",
    "lib/parts/ignored.js": ANSWER,
    "lib/parts/Helper.js": ANSWER,
    "lib/parts/data.json": "{}",
    "lib/parts/folder/index.js": ANSWER,
    "lib/parts/computed.js": 'exports[["ans", "wer"].join("")] = 42;\n',
    "lib/module/package.json": { type: "module" },
    "lib/module/commonjs.js": ANSWER,
    "lib/module/umd.js": "(function (root) { root.answer = 42; })(this || self);\n",
    "lib/needs-ignored.js": 'require("./parts/ignored");\n',
    "lib/needs-unbuilt.mjs": 'import "./parts/unbuilt.mjs";\n',
    "lib/reads-left-out.js": 'require("fs").readFileSync(require("path").join(__dirname, "../extra/template.txt"));\n',
    "lib/wrong-case.js": 'require("./parts/helper.js");\n',
    "lib/dev-dependency.js": 'require("picocolors");\n',
    "lib/dev-dependency-esm.mjs": 'import "picocolors/picocolors.js";\n',
    "lib/phantom.js": 'require("ms");\n',
    "lib/alias.mjs": 'import "@/parts/helper";\n',
    "lib/deep-import.js": 'require("debug/src/gone.js");\n',
    "lib/unexported.js": 'require("escape-string-regexp/index.js");\n',
    "lib/requires-esm.js": 'require("escape-string-regexp");\n',
    "lib/no-extension.mjs": 'import "./parts/Helper";\n',
    "lib/folder-import.mjs": 'import "./parts/folder";\n',
    "lib/esm-syntax.js": "export const answer = 42;\n",
    "lib/dirname.mjs": "export const here = __dirname;\n",
    "lib/named-import.mjs": 'export { answer } from "./parts/computed.js";\n',
    "lib/json-import.mjs": 'import "./parts/data.json";\n',
    "lib/private-import.mjs": 'import "#helper";\n',
    "lib/new-api.js": "Object.groupBy([1], (n) => n);\n",
    "lib/old-syntax.mjs": 'import "./parts/data.json" assert { type: "json" };\n',
    "lib/throws.js": 'throw new Error("boom");\n',
    "lib/throws-later.js": 'setTimeout(() => { throw new Error("late"); }, 20);\n',
    "lib/exits.js": "process.exit(0);\n",
    "lib/sets-global.js": "globalThis.helper = () => {};\n",
    "lib/uses-global.js": "helper();\n",
    "bin/no-shebang.js": 'console.log("usage");\n',
    "bin/crlf.js": '#!/usr/bin/env node\r\nconsole.log("usage");\r\n',
    "bin/flags.js": '#!/usr/bin/env node --no-warnings\nconsole.log("usage");\n',
    "bin/crashes.js": `${NODE}null.start();\n`,
    "bin/swallows.js": `${NODE}import("kleur").catch((error) => { console.error(error.message); process.exit(1); });\n`,
  },
  {
    dependencies: { debug: "4.3.4", "escape-string-regexp": "5.0.0" },
    devDependencies: { picocolors: "1.1.1" },
    bin: { gone: "bin/gone.js" },
    exports: {
      "./left-out": "./extra/left-out.js",
      "./unbuilt": "./lib/unbuilt.js",
      "./style.css": "./lib/style.css",
      "./locales/*": "./lib/locales/*.js",
      "./no-dot": "lib/parts/Helper.js",
      "./commonjs": "./lib/module/commonjs.js",
      "./bundle": { require: "./lib/module/umd.js" },
    },
  },
);

export const BROKEN_TYPES = offering(
  {
    "index.d.ts": TYPED,
    "extra/left-out.d.ts": TYPED,
    "lib/parts/shape.d.mts": TYPED,
    "lib/parts/plain.js": ANSWER,
    "lib/sound.js": ANSWER,
    "lib/sound.d.ts": 'import type { Readable } from "node:stream";\nexport declare const input: Readable;\n',
    "lib/hidden.mjs": "export {};\n",
    "lib/hidden.d.ts": TYPED,
    "lib/untyped.js": ANSWER,
    "lib/no-extension.mjs": "export {};\n",
    "lib/no-extension.d.mts": 'export * from "./sound";\n',
    "lib/wrong.js": ANSWER,
    "lib/wrong.d.ts": "export declare const answer: Promise<number, string>;\n",
    "lib/dev-types.js": ANSWER,
    "lib/dev-types.d.ts": 'export { Debugger } from "debug";\n',
    "lib/phantom.js": ANSWER,
    "lib/phantom.d.ts": 'export type { default as Style } from "ansi-styles";\n',
    "lib/needs-left-out.js": ANSWER,
    "lib/needs-left-out.d.ts": 'export * from "../extra/left-out.js";\n',
  },
  {
    dependencies: { debug: "4.3.4", "slice-ansi": "4.0.0" },
    devDependencies: { "@types/debug": "4.1.12" },
    exports: { "./unbuilt": { types: "./lib/unbuilt.d.ts", default: "./lib/parts/plain.js" } },
  },
);

export const ODD_BUT_HEALTHY = offering(
  {
    "lib/awaits.mjs": "await new Promise((resolve) => setTimeout(resolve, 10));\n",
    LICENSE: "Copyright 2026\n",
    "lib/data.json": "{}",
    "lib/strict.json": '{ "compilerOptions": { "strict": true, /* always */ } }',
    "lib/style.css": "a { color: red }\n",
    "lib/keeps-running.js": "setInterval(() => {}, 1000);\n",
    "lib/optional-peer.js": 'require("picocolors");\n',
    "lib/widget.js": 'document.createElement("div");\n',
    "lib/styled.mjs": 'import "./style.css";\n',
    "lib/sqlite.mjs": 'import "bun:sqlite";\n',
    "lib/deno.mjs": "Deno.cwd();\n",
    "lib/refuses.js": 'throw new Error("This module cannot be imported: import a submodule instead");\n',
    "lib/reads-cache.js": "Object.keys(require.cache);\n",
    "lib/parts/shape.d.ts": TYPED,
    "lib/parts/page.html": "<p>",
    "lib/parts/for-bundlers.js": "export const answer = 42;\nanswer();\n",
    "bin/grumpy.js": `${NODE}console.error("usage: grumpy <file>"); process.exit(2);\n`,
    "bin/strict.js": `${NODE}require("util").parseArgs({ options: {} });\n`,
    "bin/stub.js": `${NODE}require("../lib/command");\n`,
    "lib/command.js": 'if (process.argv[2] !== "--help") throw new Error("give me a file");\n',
    "bin/script.sh": "#!/bin/sh\necho usage\n",
  },
  {
    peerDependencies: { picocolors: "^1.1.1" },
    peerDependenciesMeta: { picocolors: { optional: true } },
    exports: {
      "./cli": "./bin/grumpy.js",
      "./LICENSE": "./LICENSE",
      "./native": { "react-native": "./lib/widget.js" },
      "./own-condition": { source: "./src/index.ts", default: "./index.js" },
      "./lib/*": "./lib/*",
      "./lib/secret/*": null,
      "./old-folder/": "./lib/",
    },
  },
);

const installing = (fields, files) => ({ "package.json": manifest(fields), "index.js": ANSWER, ...files });

export const BROKEN_INSTALLS = {
  "workspace-range": installing({ dependencies: { ms: "workspace:^" } }),
  "unpublished-version": installing({ dependencies: { ms: "^99.0.0" } }),
  "missing-tool": installing({ scripts: { postinstall: "git-hook-tool install" } }),
  "missing-script": installing({ files: ["index.js"], scripts: { postinstall: "node setup.js" } }, { "setup.js": "" }),
  "made-on-install": installing(
    { scripts: { postinstall: "node make.js" } },
    {
      "make.js": `require("fs").writeFileSync(__dirname + "/made.js", "");\n`,
      "index.js": 'require("./made.js");\n',
    },
  ),
};

/** The user's own suites, which diagnosis knows only by their output. */
export const OWN_SUITES = {
  "package.json": manifest({ main: "index.js", files: ["index.js", "lazy.js", "cli.js"], bin: { sample: "cli.js" } }),
  "index.js": 'exports.colour = () => require("picocolors");\nexports.paint = () => document.body;\n',
  "lazy.js": 'require("./left-out");\n',
  "left-out.js": ANSWER,
  "cli.js": 'console.log("usage");\n',
  "checks/colour.cjs": 'require("sample-pkg").colour();\n',
  "checks/paint.cjs": 'require("sample-pkg").paint();\n',
  "checks/lazy.mjs": 'import "sample-pkg/lazy.js";\n',
  "checks/deep.cjs": 'require("sample-pkg/left-out");\n',
  "checks/wrong.cjs": 'require("node:assert").strictEqual(1, 2);\n',
  "checks/own-tool.cjs": 'require("chai");\n',
  "pkgtest.yaml": {
    entries: [
      {
        moduleTypes: ["commonjs"],
        fileTests: { testMatch: "checks/*", runWith: ["node"] },
        binTests: {},
        scriptTests: [{ name: "colour", script: "node -e \"require('sample-pkg').colour()\"" }],
      },
    ],
  },
};
