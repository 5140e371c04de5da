// Every source of settings is cut into single values that remember where they came from, and merged as such.
import type { Environment } from "../base/environment.js";
import { isRecord } from "../base/records.js";
import { type Document, type KeyPath, placeOf } from "./formats/document.js";
import { displayPath } from "./paths.js";
import type { Written } from "./schema/config.js";

export interface Origin {
  /** A project's files came with its code, so they need trust to widen the sandbox. The user's own do not. */
  scope: "default" | "user" | "project" | "flag";
  /** A file's path, or what else set the value. */
  source: string;
  line?: number;
}

export interface Setting {
  path: string[];
  /** For a list that layers add to, one item. */
  value: unknown;
  origin: Origin;
}

export type Locate = (path: KeyPath) => Origin;

/** Lists that each layer adds to. Any other list is replaced. */
const ADDITIVE = new Set([
  "matchIgnore",
  "checks.ignore",
  "checks.consumers",
  "dependents",
  "sandbox.passEnv",
  "sandbox.passFiles",
  ...["allow", "deny", "installAllow", "allowPrivate"].map((name) => `sandbox.network.${name}`),
]);

/** Stands for an additive list that a layer wrote as `[]`. */
const CLEARED = Symbol("cleared");

export function locatorOf({ file, lineOf }: Document, scope: Origin["scope"]): Locate {
  return (path) => ({
    scope,
    source: file,
    // Finding a line takes a search, and most are never asked for.
    get line() {
      return lineOf(path);
    },
  });
}

export function settingsOf(written: Written, locate: Locate): Setting[] {
  const cut = (value: unknown, path: string[]): Setting[] => {
    if (value === undefined) return [];
    if (Array.isArray(value) && isAdditive(path)) {
      const items = value.length > 0 ? value : [CLEARED];
      return items.map((item, index) => ({ path, value: item, origin: locate([...path, index]) }));
    }
    const isWhole = !isRecord(value) || path[0] === "locks" || (path[0] === "packageJson" && path.length > 1);
    if (isWhole) return [{ path, value, origin: locate(path) }];
    return Object.entries(value).flatMap(([key, item]) => cut(item, [...path, key]));
  };
  return cut(written, []);
}

/** The settings that stay in force, given all of them with the lowest layer first. */
export function overlay(settings: Setting[]): Setting[] {
  const byKey = new Map<string, Map<unknown, Setting>>();
  for (const setting of settings) {
    const key = keyOf(setting);
    const items = byKey.get(key) ?? new Map<unknown, Setting>();
    byKey.set(key, items);
    if (!isAdditive(setting.path)) items.set(key, setting);
    // No layer takes back what another denied.
    else if (setting.value === CLEARED && key !== "sandbox.network.deny") items.clear();
    // The lowest layer keeps the credit, so that what the user allowed needs no trust when a project repeats it.
    else if (setting.value !== CLEARED && !items.has(setting.value)) items.set(setting.value, setting);
  }
  return [...byKey.values()].flatMap((items) => [...items.values()]);
}

/** Joins the settings into one object again. */
export function assemble(settings: Setting[]): Written {
  const root: Record<string, unknown> = {};
  for (const { path, value } of settings) {
    let parent = root;
    for (const key of path.slice(0, -1)) {
      parent[key] ??= {};
      parent = parent[key] as Record<string, unknown>;
    }
    const key = path.at(-1) ?? "";
    const earlier = parent[key];
    if (Array.isArray(earlier)) earlier.push(value);
    else parent[key] = isAdditive(path) ? [value] : value;
  }
  return root;
}

export function keyOf({ path }: Pick<Setting, "path">): string {
  return path.join(".");
}

/** The settings of that key, and of those below it. */
export function under(settings: Setting[], key: string): Setting[] {
  return settings.filter((setting) => `${keyOf(setting)}.`.startsWith(`${key}.`));
}

function isAdditive(path: string[]): boolean {
  return ADDITIVE.has(keyOf({ path }));
}

export function describeOrigin({ scope, source, line }: Origin, environment: Environment): string {
  return scope === "user" || scope === "project" ? placeOf(displayPath(source, environment), line) : source;
}
