// The config of a repository that was fetched from a git URL. It may say how to build and check its package, and no more.
import type { Environment } from "../base/environment.js";
import { distinct } from "../base/lists.js";
import { readConfigFile } from "./config-file.js";
import { CONFIG_NAMES, isYaml } from "./discover.js";
import { existing } from "./paths.js";
import { type Setting, settingsOf } from "./settings.js";

/** `folders` are the package's and then the repository's. */
export async function fetchedSettings(
  folders: string[],
  environment: Environment,
  notice: (message: string) => void,
): Promise<Setting[]> {
  const settings: Setting[] = [];
  for (const folder of distinct(folders).toReversed()) {
    const [file] = existing(folder, CONFIG_NAMES);
    if (!file) continue;
    if (!isYaml(file) && !file.endsWith(".json")) {
      notice(
        "The repository's config is a script, so it was not read: nothing of a fetched repository runs on this machine.",
      );
      continue;
    }
    const { written, locate } = await readConfigFile({ file, scope: "project" }, environment);
    const { pack, checks, ...rest } = written;
    const unused = Object.keys(rest).join(", ");
    if (unused) notice(`Of the repository's config, only "pack" and "checks" are used, and not: ${unused}.`);
    settings.push(...settingsOf({ pack, checks: checks && { ...checks, enabled: undefined } }, locate));
  }
  return settings;
}
