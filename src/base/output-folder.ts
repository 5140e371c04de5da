import fs from "node:fs/promises";
import path from "node:path";
import { messageOf, PkgtestError } from "./errors.js";

export const OUTPUT_FOLDER = ".pkgtest";

/** Makes the one folder that pkgtest writes beside the user's files. git and npm both leave it out. */
export async function outputFolder(base: string): Promise<string> {
  const folder = path.join(base, OUTPUT_FOLDER);
  try {
    await fs.mkdir(folder, { recursive: true });
    if (!(await fs.lstat(folder)).isDirectory()) throw new Error("it is a link");
    for (const name of [".gitignore", ".npmignore"]) {
      await fs.writeFile(path.join(folder, name), "*\n", { flag: "wx" }).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== "EEXIST") throw error;
      });
    }
    return folder;
  } catch (error) {
    throw new PkgtestError(
      `Cannot write to ${folder}: ${messageOf(error)}`,
      "pkgtest keeps its logs there. Make it a writable folder, or run from another folder with --package.",
    );
  }
}
