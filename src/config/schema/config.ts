// The one schema, for pkgtest.yaml and for the config files of @hanseltime/pkgtest.

import * as z from "zod";
import { CHECK_SUITES } from "../../checks/names.js";
import { CHECK_SETTINGS } from "../../checks/settings.js";
import { flag, list, oneOf, positive, section, text, whole } from "../../model/setting-values.js";
import type { UserConfig } from "../user-config.js";
import { entry, glob, inherited } from "./entry.js";
import { kubernetes } from "./kubernetes.js";
import { type ownTests, repository } from "./repository.js";
import { sandbox } from "./sandbox.js";

export const FORMAT_VERSION = 1;

const checks = section({
  enabled: flag.optional().describe("With false, the built-in checks get no projects of their own."),
  suites: list(oneOf(CHECK_SUITES), 1).optional().describe("By default, all."),
  ignore: list(text).optional().describe("Fingerprints, entry points, bins and kinds of finding to silence."),
  ...CHECK_SETTINGS,
});

const caps = section({ maxSizeMB: positive.optional(), maxAgeDays: positive.optional() }).optional();

export const configSchema = section({
  $schema: z.string().optional(),
  version: whole(1, FORMAT_VERSION).optional().describe("The version of this format."),
  ...inherited,
  rootDir: text.optional().describe("Where globs and additionalFiles start, relative to the package."),
  matchIgnore: list(glob).optional().describe("Globs of files that are not tests."),
  locks: z
    .union([flag, section({ folder: text })])
    .optional()
    .describe("Keeps one lockfile for each project, by default in the folder lockfiles."),
  checks: z
    .union([flag.transform((enabled) => ({ enabled })), checks.transform((set) => ({ enabled: true, ...set }))])
    .optional()
    .describe("The built-in suites. They run when there are no entries, or when this key is present."),
  compare: text
    .optional()
    .describe("The release to compare with: auto, none, a version, name@version, a tarball or a folder."),
  ...repository,
  entries: list(entry).optional().describe("Your own tests, each entry on a matrix of its own."),
  sandbox: sandbox.optional(),
  kubernetes: kubernetes.optional().describe("The cluster of --engine kubernetes."),
  mise: section({ env: flag.optional().describe("Sets the variables of mise's [env] in the sandbox.") }).optional(),
  cache: section({ images: caps, downloads: caps }).optional().describe("When cached items are evicted."),
});

export type WrittenEntry = z.output<typeof entry>;

/** One file's settings, checked and in their one spelling. */
export type Written = Omit<z.output<typeof configSchema>, "checks" | "ownTests"> & {
  ownTests?: z.output<typeof ownTests>;
  checks?: z.output<typeof checks>;
};

/** Compiles only while the schema takes every `UserConfig`, and both have the same keys at every depth. */
export type InStepWithUserConfig = [
  Within<UserConfig, z.input<typeof configSchema>>,
  Within<KeysOf<UserConfig>, KeysOf<z.input<typeof configSchema>>>,
  Within<KeysOf<z.input<typeof configSchema>>, KeysOf<UserConfig>>,
];
type Within<Part extends Whole, Whole> = Part;
type KeysOf<Value> = Value extends (infer Item)[]
  ? KeysOf<Item>
  : Value extends object
    ? { [Key in keyof Value & string]: NameOf<Key> | `${NameOf<Key>}.${KeysOf<Value[Key]>}` }[keyof Value & string]
    : never;
type NameOf<Key extends string> = string extends Key ? "*" : Key;
