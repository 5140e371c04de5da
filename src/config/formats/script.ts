// A config in JavaScript or TypeScript. It is the user's own code, and runs on the host.
import path from "node:path";
import { createJiti } from "jiti/static";
import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import * as userConfig from "../user-config.js";
import { type Document, placeOf, searchLines } from "./document.js";
import { assertBounded, tooDeep } from "./nesting.js";

export async function evaluateScript(text: string, file: string, environment: Environment): Promise<Document> {
  const jiti = createJiti(file, {
    // A config loads even where the package that it takes its enums from is not installed.
    virtualModules: { "@hanseltime/pkgtest": userConfig, "pkgtest-sandbox": userConfig },
    // The default is a folder in the user's node_modules.
    fsCache: path.join(environment.cacheFolder, "compiled-configs"),
    moduleCache: false,
    interopDefault: false,
  });
  let value: unknown;
  try {
    const exported = await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true });
    const isModule = isRecord(exported) && (exported.__esModule || "default" in exported);
    value = await (isModule ? exported.default : exported);
  } catch (error) {
    // The compiler runs out of stack far past the limit. The prefix tells that from a loop in the config's own code.
    if (/.: Maximum call stack/.test(messageOf(error))) throw tooDeep(file);
    const trace = `${messageOf(error)}\n${error instanceof Error ? error.stack : ""}`;
    const line = Number.parseInt(trace.split(`${file}:`)[1] ?? "", 10);
    throw new PkgtestError(
      `${placeOf(file, line)}: the config failed to load: ${messageOf(error).split("\n")[0]?.trim()}`,
      "Fix the file, and install whatever it imports.",
      { cause: error },
    );
  }
  if (!isRecord(value) || (Object.keys(value).length === 0 && !/\bexports?\b/.test(text))) {
    throw new PkgtestError(
      `${file} does not export a config.`,
      "End it with export default { … } or module.exports = { … }.",
    );
  }
  assertBounded(value, file);
  return { file, value, lineOf: searchLines(text) };
}
