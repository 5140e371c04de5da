import validRange from "semver/ranges/valid.js";
import * as z from "zod";
import type { ManagerChoice } from "../../model/config.js";
import { DEFAULT_ALIAS, MANAGER_NAMES, type ManagerName } from "../../model/names.js";
import {
  choices,
  findName,
  firstRepeat,
  foreign,
  list,
  oneOf,
  parsed,
  section,
  text,
  verbatim,
} from "../../model/setting-values.js";

const SPELLINGS: Record<string, ManagerName> = {
  "yarn-1": "yarn-v1",
  "yarn-classic": "yarn-v1",
  berry: "yarn-berry",
  "yarn-modern": "yarn-berry",
};

const named = parsed(
  (written) =>
    /^yarn(@|$)/i.test(written)
      ? "yarn-v1 or yarn-berry, as yarn alone may mean either"
      : `${choices(written, MANAGER_NAMES)}, or name@version`,
  parseNamed,
).meta({ examples: [...MANAGER_NAMES, "pnpm@10"] });

const managerInFull = section({
  packageManager: named,
  alias: text.optional().describe("Tells two set-ups of one manager apart."),
  version: parsed("a version, a range or latest", parseVersion).optional(),
  via: oneOf(["download", "corepack"]).optional().describe("Who fetches the manager: pkgtest, or corepack."),
  options: section({
    installCliArgs: verbatim.optional().describe("Shell text to add to the install command."),
    yarnrc: foreign.optional().describe("Settings for Yarn Berry's .yarnrc.yml, such as nodeLinker."),
  }).optional(),
});

const manager = z.union([
  named.transform((packageManager) => choiceOf({ packageManager })),
  managerInFull.transform(choiceOf),
]);

export const managers = list(manager, 1).transform((all, context) => {
  // `[npm@10, npm@11]` needs no aliases written out.
  const twins = MANAGER_NAMES.filter((name) => all.filter((each) => each.name === name && !each.alias).length > 1);
  const labelled = all.map((choice) => ({
    ...choice,
    alias: choice.alias ?? (twins.includes(choice.name) ? tellingAlias(choice) : DEFAULT_ALIAS),
  }));
  const labels = labelled.map(({ name, alias }) => `${name} with the alias "${alias}"`);
  const repeated = firstRepeat(labels);
  if (repeated >= 0) {
    const message = `${labels[repeated]} is listed twice: remove one, or give each an alias of its own`;
    context.issues.push({ code: "custom", input: undefined, path: [repeated], message });
  }
  return labelled;
});

type Unlabelled = Omit<ManagerChoice, "alias"> & { alias?: string };

function choiceOf({ packageManager, alias, version, via, options }: z.output<typeof managerInFull>): Unlabelled {
  return {
    name: packageManager.name,
    alias,
    version: version ?? packageManager.version,
    via: via ?? "download",
    ...(options?.installCliArgs ? { installCliArgs: options.installCliArgs } : {}),
    yarnrc: options?.yarnrc ?? {},
  };
}

function tellingAlias({ name, version, yarnrc }: Unlabelled): string {
  const traits = [version === "latest" ? undefined : version, yarnrc.nodeLinker].filter(Boolean);
  return traits.length > 0 ? [name, ...traits].join(" ") : DEFAULT_ALIAS;
}

function parseNamed(written: string): { name: ManagerName; version: string } | undefined {
  const [, spelling = "", range = "latest"] = written.match(/^([^@]+)(?:@(.+))?$/) ?? [];
  const version = parseVersion(range.trim());
  const yarnMajor = /^yarn$/i.test(spelling) ? version?.match(/^[~^]?(\d+)[\w.*-]*$/)?.[1] : undefined;
  const name = yarnMajor
    ? yarnMajor === "1"
      ? "yarn-v1"
      : "yarn-berry"
    : findName(spelling, MANAGER_NAMES, SPELLINGS);
  return name && version ? { name, version } : undefined;
}

function parseVersion(written: string): string | undefined {
  // A version copied from package.json's "packageManager" ends in a hash.
  const version = written.replace(/^v(?=\d)/i, "").replace(/\+sha\d+\..*/, "");
  if (version && validRange(version)) return version;
  return /^[a-z][\w.-]*$/i.test(version) ? version.toLowerCase() : undefined;
}
