// The findings of the last run, kept so that `pkgtest accept` can say in the config what each fingerprint stands for.
import fs from "node:fs";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { PkgtestError } from "../base/errors.js";
import { OUTPUT_FOLDER, outputFolder } from "../base/output-folder.js";
import { recordIn, stringsOf } from "../base/records.js";
import type { Report } from "../model/report.js";

const [FILE, VERSION] = ["findings.json", 1];

/** A run in which nothing was tested leaves those of the run before it. */
export async function keepFindings({ findings, projects }: Report, cwd: string): Promise<void> {
  if (projects.length === 0) return;
  const messages = findings.flatMap(({ fingerprint, accept, title, message }) =>
    [fingerprint ?? [], accept?.match(/fault-\w+/g) ?? []].flat().map((each) => [each, `${title}: ${message}`]),
  );
  const text = JSON.stringify({ version: VERSION, messages: Object.fromEntries(messages) }, null, 2);
  await writeFileAtomic(path.join(await outputFolder(cwd), FILE), `${text}\n`);
}

/** By fingerprint, from the first of these folders in which pkgtest has run. */
export function readFindings(folders: string[]): Record<string, string> {
  const fileIn = (each: string): string => path.join(each, OUTPUT_FOLDER, FILE);
  const folder = folders.find((each) => fs.existsSync(fileIn(each)));
  const { version, messages } = (folder && recordIn(fs.readFileSync(fileIn(folder), "utf8"))) || {};
  if (version === VERSION) return stringsOf(messages);
  throw new PkgtestError(
    Number(version) > VERSION
      ? "The last run was that of a newer pkgtest."
      : "No run has left its findings in this folder.",
    "Run pkgtest here first. For a finding from CI, its rerun line is enough.",
  );
}
