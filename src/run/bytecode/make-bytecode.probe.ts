// Usage: make-bytecode.cjs <folder to write> (--compiler <TypeScript's folder> | <a manager's install command...>)
//
// Puts a tool to work on a sample, and then saves its bytecode, which by then includes the functions that it called.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import type vm from "node:vm";
import { isMainThread } from "node:worker_threads";
import { tokenizer, tokTypes } from "acorn";
import type { Compiler } from "../../checks/shared/compiler.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { compileWith, DATA_FILE, INDEX_FILE, type Index, isOfManager, keyOf, resolveWith, scriptOf } from "./stored.js";

const FOLDER_VARIABLE = "PKGTEST_BYTECODE_FOLDER";
const SAMPLE = `/** A comment. */
export class Box<Value extends object> implements Iterable<Value> {
  constructor(private readonly values: Value[]) {}
  *[Symbol.iterator]() { yield* this.values; }
}
export type Keys<Value> = { [Key in keyof Value]-?: Value[Key] extends string ? Key : never }[keyof Value];
export const sizes = async (box: Box<Map<string, number>>) => [...box].map(({ size }) => \`\${size}\`);
`;

const [folder = "", first = "", ...rest] = process.argv.slice(2);
if (require.main !== module) {
  if (isMainThread) recordInto(process.env[FOLDER_VARIABLE] ?? "");
} else if (first === "--compiler") {
  recordInto(folder);
  compileSample(require(rest[0] ?? ""));
} else installSample();

function recordInto(target: string): void {
  const scripts = new Map<string, vm.Script>();
  compileWith((source, file) => {
    try {
      if (!file.startsWith(`${SANDBOX_PATHS.mounts}/`) || hasDynamicImport(source)) return undefined;
      const script = scriptOf(source, file);
      scripts.set(keyOf(source, file), script);
      return script;
    } catch {
      // It is an ES module.
      return undefined;
    }
  });
  const index: Required<Index> = { scripts: {}, resolved: {} };
  resolveWith((question, byNode) => {
    const file = byNode();
    if (isOfManager(file)) index.resolved[question] = file;
    return file;
  });
  process.on("exit", () => {
    let offset = 0;
    const parts = [...scripts].map(([key, script]) => {
      const bytes = script.createCachedData();
      index.scripts[key] = [offset, bytes.length];
      offset += bytes.length;
      return bytes;
    });
    fs.writeFileSync(`${target}/${DATA_FILE}`, Buffer.concat(parts));
    fs.writeFileSync(`${target}/${INDEX_FILE}`, JSON.stringify(index));
  });
}

/** `import()` does not work in a script that was made from bytecode. */
function hasDynamicImport(source: string): boolean {
  if (!/\bimport\s*[(/]/.test(source)) return false;
  let before = tokTypes.eof;
  for (const { type } of tokenizer(source, { ecmaVersion: "latest" })) {
    if (before === tokTypes._import && type === tokTypes.parenL) return true;
    before = type;
  }
  return false;
}

function compileSample(ts: Compiler): void {
  fs.writeFileSync("sample.mts", `import "./sample.mjs";\n${SAMPLE}`);
  const settings = { strict: true, target: "es2020", lib: ["es2020"], module: "nodenext", sourceMap: true };
  const { options } = ts.convertCompilerOptionsFromJson(settings, ".");
  const program = ts.createProgram(["sample.mts"], options, ts.createCompilerHost(options));
  for (const file of program.getSourceFiles().filter(({ fileName }) => /sample|promise|collection/.test(fileName))) {
    program.getSemanticDiagnostics(file);
    program.emit(file);
  }
}

/** One dependency is a file and the other a download, from a server of this process's own. */
function installSample(): void {
  for (const name of ["local", "remote"]) {
    fs.mkdirSync(`/tmp/${name}/package`, { recursive: true });
    fs.writeFileSync(`/tmp/${name}/package/package.json`, JSON.stringify({ name, version: "1.0.0", bin: "cli.js" }));
    fs.writeFileSync(`/tmp/${name}/package/cli.js`, "#!/usr/bin/env node\n");
    execFileSync("tar", ["-czf", `/tmp/${name}.tgz`, "-C", `/tmp/${name}`, "package"]);
  }
  const server = http.createServer((_request, response) => response.end(fs.readFileSync("/tmp/remote.tgz")));
  server.listen(0, "127.0.0.1", () => {
    const remote = `http://127.0.0.1:${(server.address() as AddressInfo).port}/remote.tgz`;
    fs.writeFileSync("package.json", JSON.stringify({ dependencies: { local: "file:/tmp/local.tgz", remote } }));
    const env = { ...process.env, NODE_OPTIONS: `--require ${__filename}`, [FOLDER_VARIABLE]: folder };
    spawn(first, rest, { env, stdio: "inherit" }).on("exit", (code) => process.exit(code ?? 1));
  });
}
