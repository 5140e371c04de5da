// The real mise. It is large and built for one platform, so it is fetched by the tests that need it.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { ensureFolder } from "../../src/base/atomic.js";
import { ROOT } from "./cli.js";

const NAME = `@jdxcode/mise-${process.platform}-${process.arch}`;
const VERSION = "2026.9.15";

/** The folder that holds the binary. */
export async function miseFolder() {
  const folder = await ensureFolder(path.join(ROOT, "node_modules/.cache", `mise-${VERSION}`), async (draft) => {
    execFileSync("npm", ["install", "--prefix", draft, "--ignore-scripts", "--no-audit", `${NAME}@${VERSION}`]);
  });
  return path.join(folder, "node_modules", NAME, "bin");
}
