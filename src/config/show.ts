// The merged settings, each with where it came from, and no secret.
import type { Environment } from "../base/environment.js";
import { isRecord } from "../base/records.js";
import { sanitiseLine } from "../base/sanitise.js";
import { formatDuration, formatSize } from "../base/units.js";
import type { ManagerChoice } from "../model/config.js";
import { DEFAULT_ALIAS } from "../model/names.js";
import { type KeyPath, keyName } from "./formats/document.js";
import { type Inspection, inspectConfig } from "./inspect.js";
import { pinsOf } from "./load.js";
import { displayPath } from "./paths.js";
import { resolveSandbox } from "./sandbox.js";
import { hasSecretName, looksSecret, SHORTEST_GUESSED_SECRET } from "./secrets.js";
import { describeOrigin, type Origin, type Setting } from "./settings.js";
import { isFromFlag, type SourceRequest } from "./sources.js";
import { isTrusted } from "./trust/records.js";
import { trustRequests } from "./trust/requests.js";

/** What `pkgtest config show --json` prints. */
export interface ShownConfig {
  version: 1;
  /** Lowest layer first. */
  files: string[];
  /** A list that layers add to has one row for each item. */
  settings: Row[];
  trust: "not-needed" | "trusted" | "untrusted";
}

interface Row {
  key: string;
  value: unknown;
  origin: Origin;
}

const MASK = "***";
const WIDEST_ALIGNED = 56;

export async function describeConfig(request: SourceRequest): Promise<ShownConfig> {
  const inspection = await inspectConfig(request);
  const { mise, merged, root } = inspection;
  const pins = await pinsOf(inspection, request);
  const rows: Row[] = [
    ...pins.map(({ spec, file }) => ({
      key: "node (pinned)",
      value: spec,
      origin: { scope: "project" as const, source: file },
    })),
    ...inspection.settings.flatMap((setting) => rowsOf(setting, inspection)),
    ...[...(mise?.variables ?? [])]
      .filter(([name]) => !Object.hasOwn(merged.sandbox.env ?? {}, name))
      .map(([name, { value, origin, isSecret, isPrivate }]) => ({
        key: `sandbox.env.${name}`,
        value: isSecret || isPrivate ? MASK : value,
        origin,
      })),
    ...(mise?.uses ?? []).flatMap(({ kind, text, origin }) =>
      kind === "code" ? [{ key: "mise (not evaluated)", value: text, origin }] : [],
    ),
  ];
  const { secrets } = resolveSandbox(merged.sandbox, mise, request.environment, () => {});
  const long = secrets.filter(({ length }) => length >= SHORTEST_GUESSED_SECRET);
  const requests = await trustRequests(inspection);
  const standing = (await isTrusted(root, requests, request.environment)) ? "trusted" : "untrusted";
  return {
    version: 1,
    files: [...inspection.files, ...(mise?.files ?? [])],
    settings: rows
      .map((row) => ({ ...row, value: masked(row.value, row.key, long) }))
      .sort((a, b) => groupOf(a).localeCompare(groupOf(b))),
    trust: requests.length === 0 ? "not-needed" : standing,
  };
}

export function formatConfig({ files, settings, trust }: ShownConfig, environment: Environment): string[] {
  const cells = settings.map((row) => ({ left: `${row.key}: ${formatValue(row.value, row.key)}`, origin: row.origin }));
  const width = Math.max(...cells.map(({ left }) => (left.length > WIDEST_ALIGNED ? 0 : left.length)));
  const lines = [
    ...(files.length > 0 ? ["# Files, lowest layer first:"] : ["# No config file was found."]),
    ...files.map((file) => `#   ${displayPath(file, environment)}`),
    ...cells.map(({ left, origin }) => `${left.padEnd(width)}  # ${describeOrigin(origin, environment)}`),
    ...(trust === "untrusted" && !environment.isCI
      ? ["# This config widens the sandbox, and needs `pkgtest trust`."]
      : []),
  ];
  return lines.map(sanitiseLine);
}

/** Entries are merged as one list, but are read key by key. */
function rowsOf({ path, value, origin }: Setting, inspection: Inspection): Row[] {
  if (keyName(path) === "checks.enabled") return [{ key: "checks", value, origin }];
  // With entries of the user's own, the built-in suites may not run at all.
  if (keyName(path) === "checks.suites" && inspection.entries.every(({ checks }) => checks.length === 0)) return [];
  const locate = inspection.layers.get(origin.source)?.locate;
  if (path[0] !== "entries" || !locate) return [{ key: keyName(path), value, origin }];
  const cut = (item: unknown, at: KeyPath): Row[] => {
    if (item === undefined || (at.length === 3 && isFromFlag(inspection, String(at[2])))) return [];
    if (!isRecord(item) || Object.keys(item).length === 0)
      return [{ key: keyName(at), value: item, origin: locate(at) }];
    return Object.entries(item).flatMap(([key, inner]) => cut(inner, [...at, key]));
  };
  return (value as unknown[]).flatMap((entry, index) => cut(entry, ["entries", index]));
}

function groupOf({ key }: Row): string {
  return key.startsWith("entries") ? "entries" : key;
}

function masked(value: unknown, name: string, secrets: string[]): unknown {
  if (typeof value === "function") return "(a function)";
  if (Array.isArray(value)) return value.map((item) => masked(item, "", secrets));
  if (isRecord(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, masked(item, `${name}.${key}`, secrets)]),
    );
  if (typeof value !== "string") return value;
  // A package may be called jsonwebtoken, and its range is no secret.
  const isSecret = (hasSecretName(name) && !/dependencies/i.test(name)) || looksSecret("", value);
  return isSecret ? MASK : secrets.reduce((text, secret) => text.replaceAll(secret, MASK), value);
}

function formatValue(value: unknown, key: string): string {
  if (typeof value === "number" && /(^|\]\.)(timeout|installTimeout)$/.test(key)) return formatDuration(value);
  if (typeof value === "number" && /limits\.(memory|disk|output|copyOut)$/.test(key)) return formatSize(value);
  if (Array.isArray(value)) {
    return `[${value.map((item) => (key.endsWith("packageManagers") ? formatManager(item) : formatValue(item, ""))).join(", ")}]`;
  }
  return typeof value === "string" && /^[\w./@:-]+$/.test(value) ? value : JSON.stringify(value);
}

function formatManager({ name, version, alias, via, installCliArgs, yarnrc }: ManagerChoice): string {
  const options = Object.entries({ installCliArgs, ...yarnrc }).filter(([, value]) => value !== undefined);
  const notes = [
    ...(alias === DEFAULT_ALIAS ? [] : [`as ${JSON.stringify(alias)}`]),
    ...(via === "download" ? [] : [`via ${via}`]),
    ...options.map(([key, value]) => `${key}=${formatValue(value, "")}`),
  ];
  return [version === "latest" ? name : `${name}@${version}`, ...notes].join(" ");
}
