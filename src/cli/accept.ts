// Adds findings of the last run to `checks.ignore`.
import fs from "node:fs";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { distinct } from "../base/lists.js";
import { sanitiseLine } from "../base/sanitise.js";
import { withIgnores } from "../config/add-ignores.js";
import { readConfigFile } from "../config/config-file.js";
import { CONFIG_NAMES, findConfigFiles, isYaml } from "../config/discover.js";
import { encodeLike, readText } from "../config/formats/read-text.js";
import { displayPath, packageFolderOf, realPath } from "../config/paths.js";
import { findWorkspaceRoot } from "../config/workspace.js";
import { clip, configLine, listOf } from "../model/words.js";
import { readFindings } from "../report/last-findings.js";
import type { CliContext } from "./context.js";

export async function accept(
  given: string[],
  configPath: string | undefined,
  { environment, print }: CliContext,
): Promise<void> {
  const folder = packageFolderOf(environment.cwd);
  const messages = readFindings([environment.cwd, folder]);
  const fingerprints = distinct(
    given.map((each) =>
      each
        .trim()
        .toLowerCase()
        .replace(/^(fault-)?/, "fault-"),
    ),
  );
  const unknown = fingerprints.filter((each) => messages[each] === undefined);
  if (unknown.length > 0) {
    throw new PkgtestError(
      `The last run in this folder has no finding with the fingerprint ${sanitiseLine(listOf(unknown))}.`,
      'Copy the finding\'s "accept" line. For a finding from CI, first run its "rerun" line here.',
    );
  }

  const search = { folder, workspaceRoot: await findWorkspaceRoot(folder), configPath, environment, notice() {} };
  // Not the files for one machine or one environment, since what is accepted is accepted for everyone.
  const shared = findConfigFiles(search).findLast(
    ({ file, scope }) => scope === "project" && CONFIG_NAMES.includes(path.basename(file)),
  );
  const file = configPath
    ? path.resolve(environment.cwd, configPath)
    : (shared?.file ?? path.join(folder, "pkgtest.yaml"));
  const shown = displayPath(file, environment);
  const byHand = `Add this to it yourself, beside any lines that it has there: ${configLine(["checks", "ignore"], fingerprints)}`;
  const isJson = /\.json$/i.test(file);
  if (!isJson && !isYaml(file)) throw new PkgtestError(`${shown} is a script, which pkgtest does not edit.`, byHand);

  const old = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  const present = (old && (await readConfigFile({ file, scope: "project" }, environment)).written.checks?.ignore) ?? [];
  const added = fingerprints.filter((each) => !present.includes(each));
  const ignores = added.map((line) => ({
    line,
    comment: clip(sanitiseLine(messages[line] ?? "").replace(/[\u2028\u2029]/g, " "), 300),
  }));
  if (added.length > 0) {
    const text = withIgnores(readText(file) ?? "version: 1\n", ignores, isJson);
    if (text === undefined)
      throw new PkgtestError(`"checks" in ${shown} is written in a way that pkgtest cannot safely edit.`, byHand);
    const mode = old && fs.statSync(file).mode & 0o777;
    await writeFileAtomic(realPath(file), old ? encodeLike(text, old) : text, mode).catch((error: unknown) => {
      throw new PkgtestError(`Cannot write ${shown}: ${messageOf(error)}`, byHand);
    });
  }
  for (const { line, comment } of ignores) print(`Accepted ${line} in ${shown}: ${comment}`);
  for (const line of fingerprints.filter((each) => present.includes(each))) print(`${shown} has ${line} already.`);
}
