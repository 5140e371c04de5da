// The form of a folder of bytecode, and how a module is run from it. It is shared by the host and two probes.
import { createHash } from "node:crypto";
import Module from "node:module";
import path from "node:path";
import vm from "node:vm";

export const INDEX_FILE = "index.json";
export const DATA_FILE = "data";

/** By the hash of a module's source, where its bytecode is in the data file. */
export type Index = Record<string, [offset: number, length: number]>;

interface Compiling extends Module {
  _compile(source: string, file: string, ...rest: unknown[]): unknown;
}

export function hashOf(source: string): string {
  return createHash("sha1").update(source).digest("hex");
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
