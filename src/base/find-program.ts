import path from "node:path";
import which from "which";
import type { Environment } from "./environment.js";

/** What Windows starts by itself. PATHEXT also lists .js, which it hands to an editor or to Windows Script Host. */
const WINDOWS_EXTENSIONS = [".com", ".exe", ".bat", ".cmd"];

/**
 * The path of a program on the user's PATH. Start that path, never the bare name: Windows would look in the current
 * folder first, which is the package's, and cmd.exe reports a missing program only as a command that failed. For the
 * first reason, relative folders are passed over too.
 */
export function findProgram(
  name: string,
  { variables, platform }: Pick<Environment, "variables" | "platform">,
): string | undefined {
  const isWindows = platform === "win32";
  const extensions = isWindows ? WINDOWS_EXTENSIONS : [""];
  return (variables.PATH ?? "")
    .split(isWindows ? ";" : ":")
    .map((folder) => (isWindows ? folder.replaceAll('"', "") : folder))
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => extensions.map((extension) => path.join(folder, name + extension)))
    .find((file) => which.sync(file, { nothrow: true, pathExt: WINDOWS_EXTENSIONS.join(";") }) === file);
}
