import fs from "node:fs";
import path from "node:path";
import { ensureFolder, removeWhenFree } from "./atomic.js";
import { sha256 } from "./sha256.js";

const SEAL = ".pkgtest-seal";

/**
 * As `ensureFolder`, but a folder in which a file has since been lost or changed is made again. It looks at names,
 * sizes and times, which is quick enough for every run.
 */
export async function ensureSealedFolder(folder: string, fill: (draft: string) => Promise<void>): Promise<string> {
  if (fs.existsSync(folder) && !isIntact(folder)) await removeWhenFree(folder);
  return ensureFolder(folder, async (draft) => {
    await fill(draft);
    await fs.promises.writeFile(path.join(draft, SEAL), sealOf(draft));
  });
}

function isIntact(folder: string): boolean {
  try {
    return fs.readFileSync(path.join(folder, SEAL), "utf8") === sealOf(folder);
  } catch {
    return false;
  }
}

function sealOf(folder: string): string {
  const lines: string[] = [];
  const folders = [""];
  for (const inner of folders) {
    for (const entry of fs.readdirSync(folder + inner, { withFileTypes: true })) {
      const file = `${inner}/${entry.name}`;
      if (entry.isDirectory()) folders.push(file);
      else if (entry.name !== SEAL) {
        const { size, mode, mtimeMs } = fs.lstatSync(folder + file);
        // Whole seconds, which is what the archives of CI caches keep.
        lines.push(`${file} ${size} ${mode} ${Math.floor(mtimeMs / 1000)}`);
      }
    }
  }
  return sha256(lines.sort().join("\n"));
}
