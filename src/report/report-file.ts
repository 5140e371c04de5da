import { constants } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { makeFolder, writeFileAtomic } from "../base/atomic.js";
import { messageOf, PkgtestError } from "../base/errors.js";

const OPEN_STREAM = /^\/(dev\/stderr|(dev|proc\/self)\/fd\/\d+)$/;

/** Fails now, not after a long run, if the file cannot be written. Returns the function that writes it. */
export async function openReportFile(file: string): Promise<(contents: string) => Promise<void>> {
  const refuse = (error: unknown): never => {
    const hint = "Choose a path that you can write to, with --output-file <path> or --reporter <name>=<path>.";
    throw new PkgtestError(`Cannot write a report to ${file}: ${messageOf(error)}`, hint, { cause: error });
  };
  const write = await chooseWriter(file).catch(refuse);
  return (contents) => write(contents).catch(refuse);
}

/** A link is replaced and never followed, since a cloned repository could point one at any file of the user's. */
async function chooseWriter(file: string): Promise<(contents: string) => Promise<void>> {
  const existing = await fs.lstat(file).catch(() => undefined);
  if (existing?.isDirectory()) throw new Error("it is a folder");
  // Renaming over a device or a pipe would replace it.
  if (OPEN_STREAM.test(file) || existing?.isCharacterDevice() || existing?.isFIFO()) {
    await fs.access(file, constants.W_OK);
    return (contents) => fs.appendFile(file, contents);
  }
  await makeFolder(path.dirname(file));
  await fs.access(`${path.dirname(file)}/.`, constants.W_OK);
  return (contents) => writeFileAtomic(file, contents);
}
