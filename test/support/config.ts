// A machine of its own for each test of the settings: a home folder, and a package beside it.
import path from "node:path";
import { readEnvironment } from "../../src/base/environment.js";
import { PkgtestError } from "../../src/base/errors.js";
import { loadConfig } from "../../src/config/load.js";
import { folderWith, writeFiles } from "./cli.js";

export const MANIFEST = { name: "sample-pkg", version: "1.0.0" };

/** `files` are relative to the package: `../home/x` is in the home folder. */
export function machine(files = {}, variables = {}) {
  const top = folderWith({ "home/.keep": "" });
  const folder = writeFiles(path.join(top, "project"), { "package.json": MANIFEST, ...files });
  const home = path.join(top, "home");
  const notices = [];
  const request = ({ at = ".", env = {}, ...rest } = {}) => ({
    folder: path.join(folder, at),
    environment: readEnvironment({ HOME: home, ...variables, ...env }, path.join(folder, at)),
    overrides: {},
    trust: "granted",
    emit: ({ message }) => notices.push(message),
    ...rest,
  });
  const load = (options = {}) => loadConfig(request(options));
  return {
    top,
    home,
    folder,
    notices,
    request,
    load,
    write: (more) => writeFiles(folder, more),
    /** The message and hint of the refusal, with paths made relative to the package. */
    refusal: async (options = {}) => (await refusalOf(() => load(options))).replaceAll(`${folder}/`, ""),
  };
}

export async function refusalOf(work) {
  try {
    await work();
  } catch (error) {
    if (error instanceof PkgtestError) return `${error.message}\n${error.hint}`;
    throw error;
  }
  throw new Error("it was not refused");
}
