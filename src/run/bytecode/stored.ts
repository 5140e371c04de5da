// The form of a folder of bytecode, and how a module is run from it. It is shared by the host and two probes.
import Module from "node:module";
import path from "node:path";
import vm from "node:vm";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";

export const INDEX_FILE = "index.json";
export const DATA_FILE = "data";

/** It is empty where the tool failed on its sample. */
export interface Index {
  /** By a module's key, where its bytecode is in the data file. */
  scripts?: Record<string, [offset: number, length: number]>;
  /** Where each `require` within a manager led. */
  resolved?: Record<string, string>;
}

interface Resolving {
  _resolveFilename(request: string, parent?: Module, isMain?: boolean, options?: object): string;
}

interface Compiling extends Module {
  _compile(source: string, file: string, ...rest: unknown[]): unknown;
}

export function isOfManager(file: string): boolean {
  return file.startsWith(`${SANDBOX_PATHS.tools}/`);
}

/** A manager's bytecode is mounted only beside the very files that it was made from. TypeScript may be a project's own. */
export function keyOf(source: string, file: string): string {
  if (isOfManager(file)) return file;
  return (require("node:crypto") as typeof import("node:crypto")).createHash("sha1").update(source).digest("hex");
}

/** Has `answer` say where each `require` in a manager's own files leads. Resolving them is a good part of npm's start. */
export function resolveWith(answer: (question: string, byNode: () => string) => string): void {
  const loader = Module as unknown as Resolving;
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, isMain, options) {
    const byNode = (): string => resolve.call(this, request, parent, isMain, options);
    const isAsked = parent?.filename && isOfManager(parent.filename) && !(options && "paths" in options);
    return isAsked ? answer(`${parent.path} ${request}`, byNode) : byNode();
  };
}

/** V8 compiles the source itself where it cannot use the bytecode. */
export function scriptOf(source: string, file: string, cachedData?: Buffer): vm.Script {
  return new vm.Script(Module.wrap(source.replace(/^#!/, "//")), { filename: file, cachedData });
}

/** Runs each CommonJS file as the script that `choose` gives for it, and leaves the others to Node. */
export function compileWith(choose: (source: string, file: string) => vm.Script | undefined): void {
  // Yarn 1 would put a cache of its own in place of this one.
  process.env.DISABLE_V8_COMPILE_CACHE = "1";
  const prototype = Module.prototype as Compiling;
  const byNode = prototype._compile;
  prototype._compile = function (source, file, ...rest) {
    const script = choose(source, file);
    if (!script) return byNode.call(this, source, file, ...rest);
    const load = Object.assign((name: string) => this.require(name), Module.createRequire(file));
    return script.runInThisContext().call(this.exports, this.exports, load, this, file, path.dirname(file));
  };
}
