import { execFile } from "node:child_process";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { ensureFolder } from "../../src/base/atomic.js";

/** A folder in whose node_modules these exact versions are, installed once on a machine and with no scripts. */
export function installedTools(specs) {
  const name = `pkgtest-${specs.join("-").replace(/[^\w.]+/g, "-")}`;
  return ensureFolder(path.join(os.tmpdir(), name), async (draft) => {
    const flags = ["--prefix", draft, "--ignore-scripts", "--no-audit", "--no-fund"];
    await promisify(execFile)("npm", ["install", ...specs, ...flags]);
  });
}
