// Loads the bundle with the bytecode that V8 made of it in an earlier run.
//
// Node's own compile cache begins with Node 22, and leaves out every function that is compiled only once it is called.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { crc32 } from "node:zlib";
import { readEnvironment } from "../base/environment.js";
import { ownFile } from "../base/own-files.js";
import { EXIT_CODES } from "../model/names.js";

type Programs = typeof import("../cli/programs.js");

/** Each command calls other functions, so each has its own bytecode. */
export function loadPrograms(firstArgument = ""): Programs {
  const command = /^(?:--(?=help|version))?([a-z]{1,20})$/.exec(firstArgument)?.[1] ?? "test";
  const bundle = ownFile("dist/host.cjs");
  const build = fs.readFileSync(ownFile("dist/build-id"), "utf8").slice(0, 32);
  const file = path.join(readEnvironment().cacheFolder, "bytecode", `${command}-${process.version}-${build}`);
  const cachedData = read(file);
  const source = `(function (module, require, __filename, __dirname) {${fs.readFileSync(bundle, "utf8")}\n})`;
  const script = new vm.Script(source, { filename: bundle, cachedData });
  // `pkgtest cache` must leave the cache as it says it has.
  if ((!cachedData || script.cachedDataRejected) && command !== "cache") {
    process.once("exit", (code) => {
      if (code === EXIT_CODES.passed || code === EXIT_CODES.failed) write(file, script.createCachedData());
    });
  }
  const module = { exports: {} as { programs(): Programs } };
  script.runInThisContext()(module, createRequire(bundle), bundle, path.dirname(bundle));
  return module.exports.programs();
}

/** V8 checks its own version and flags, but would crash on damaged bytes. */
function read(file: string): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(file);
    const data = bytes.subarray(0, -4);
    return bytes.readUInt32BE(data.length) === crc32(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Two runs may write at once. The checksum then fails, and the next run writes again. */
function write(file: string, data: Buffer): void {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(data));
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, Buffer.concat([data, checksum]));
  } catch {
    // A cache that cannot be written costs only time.
  }
}
