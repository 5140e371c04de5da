// Compiles consumers with TypeScript 7 or later, which is a native program with no JavaScript API.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MB } from "../../base/units.js";
import { readTscOutput } from "../../observe/tsc-output.js";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import {
  CLASHES,
  consumerOf,
  errorLine,
  MODES,
  OF_OUR_IMPORT,
  OPTIONS,
  type ProbedError,
  type TypesJob,
  type TypesRecord,
} from "./protocol.js";

const MOST_ERRORS = 200;

const { job, record } = takeJob<TypesJob, TypesRecord>();
const ownFolder = `${packageFolder(job.packageName)}/`;
const start = Date.now();

// The programs of a job share their settings, so one run takes them all.
const roots = job.programs.map(({ mode, specifiers }) => {
  const root = path.join(__dirname, `native.${MODES[mode].extension}`);
  fs.writeFileSync(root, consumerOf(specifiers));
  return root;
});
const { module: format, moduleResolution } = MODES[job.programs[0]?.mode ?? "bundler"];
const typeRoots = job.typeRoot && [job.typeRoot];
const compilerOptions = {
  ...OPTIONS,
  ...(job.programs[0]?.withoutNodeTypes && { types: [] }),
  module: format,
  moduleResolution,
  typeRoots,
  skipDefaultLibCheck: true,
};
const config = path.join(__dirname, "native.tsconfig.json");
fs.writeFileSync(config, JSON.stringify({ compilerOptions, files: roots }));
const { status, stdout, stderr, error } = spawnSync(job.compiler, ["-p", config, "--pretty", "false"], {
  cwd: "/",
  encoding: "utf8",
  maxBuffer: 64 * MB,
});
const printed = readTscOutput(stdout ?? "").map((each) => ({
  ...each,
  file: each.file && path.resolve("/", each.file),
}));
const isOfSettings = printed.some(({ file, code }) => file === config || (!file && code !== 2688));
if (error || isOfSettings || (status !== 0 && printed.length === 0)) throw error ?? new Error(`${stdout}${stderr}`);

for (const [index, { mode, specifiers }] of job.programs.entries()) {
  const errors = printed.flatMap(({ file = "", line, column, code, message }): ProbedError[] => {
    const said = { code, message: message.replaceAll(ownFolder, "").slice(0, 1000) };
    if (file === roots[index])
      return OF_OUR_IMPORT.includes(code) ? [] : [{ specifier: specifiers[line - 1] ?? "", ...said }];
    const isOwn = file.startsWith(ownFolder) && !file.includes("/node_modules/", ownFolder.length - 1);
    if (!isOwn || index > 0 || CLASHES.has(code)) return [];
    // Its output does not say which import leads to a file.
    return [
      { specifier: specifiers[0] ?? "", file: file.slice(ownFolder.length), position: `${line},${column}`, ...said },
    ];
  });
  process.stdout.write(errors.slice(0, MOST_ERRORS).map(errorLine).join(""));
  record({ mode, errors: errors.slice(0, MOST_ERRORS), exported: [], ms: (Date.now() - start) / roots.length });
}
