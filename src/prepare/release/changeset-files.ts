// Reads the `.changeset` folder, which both Changesets and pnpm's own versioning use.
import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { readText } from "../../config/formats/read-text.js";

export interface Changesets {
  /** What the changesets that have not been released ask for. `target` is a name, or for pnpm a folder. */
  bumps: { target: string; type: unknown }[];
  /** Groups of names or globs. */
  fixed: string[][];
  linked: string[][];
  ignore: string[];
  /** Set in pre mode, and after `changeset pre exit` until the release. */
  pre?: { tag: string; isExiting: boolean };
}

/** Undefined where `root` has no such folder. */
export function readChangesets(root: string): Changesets | undefined {
  const folder = path.join(root, ".changeset");
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const [config, pre, ledger] = ["config.json", "pre.json", "ledger.yaml"].map((name) =>
    settingsIn(path.join(folder, name)),
  );
  const { versioning } = settingsIn(path.join(root, "pnpm-workspace.yaml"));
  const both = (key: string): unknown[] => [config?.[key] ?? [], Object(versioning)[key] ?? []].flat();
  const isExiting = pre?.mode === "exit";

  // Changesets 2 lists what went into a prerelease, and Changesets 3 moves it to a folder. Both count again at the end.
  const ids = [...idsIn(folder), ...(isExiting ? idsIn(path.join(folder, "pre")).map((id) => `pre/${id}`) : [])];
  const pending = ids.filter((id) => isExiting || !textsIn(pre?.changesets).includes(id));
  // pnpm leaves a changeset on disk once it is used, and records for which packages.
  const used = new Set(
    Object.entries(ledger ?? {}).flatMap(([release, entry]) => {
      const targets = [release.replace(/(?<=.)@.*/, ""), `./${Object(entry).dir}`];
      return textsIn(Object(entry).intents ?? entry).flatMap((id) => targets.map((target) => `${id} ${target}`));
    }),
  );
  return {
    bumps: pending.flatMap((id) =>
      Object.entries(frontMatterOf(path.join(folder, `${id}.md`)))
        .filter(([target]) => !used.has(`${id} ${target}`))
        .map(([target, type]) => ({ target, type })),
    ),
    fixed: both("fixed").map(textsIn),
    linked: both("linked").map(textsIn),
    ignore: textsIn(both("ignore")),
    pre: pre?.mode ? { tag: String(pre.tag), isExiting } : undefined,
  };
}

function idsIn(folder: string): string[] {
  const files = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return files.filter((file) => /^(?!\.|readme\.md$).+\.md$/i.test(file)).map((file) => file.slice(0, -".md".length));
}

function frontMatterOf(file: string): Record<string, unknown> {
  const text = /^\s*---([\s\S]*?)\n\s*---/.exec(readText(file) ?? "")?.[1] ?? "";
  return parsed(text, `The top of ${file} is not valid YAML`, 'Write it as "my-package": patch, with the quotes');
}

/** JSON is YAML too, but for tabs. */
function settingsIn(file: string): Record<string, unknown> {
  return parsed((readText(file) ?? "").replaceAll("\t", " "), `${file} cannot be parsed`, "Correct it");
}

function parsed(text: string, fault: string, next: string): Record<string, unknown> {
  try {
    const value: unknown = parse(text, { logLevel: "error", uniqueKeys: false });
    return isRecord(value) ? value : {};
  } catch (cause) {
    throw new PkgtestError(`${fault}, so the planned bump is not known.`, `${next}, or give --release.`, { cause });
  }
}

function textsIn(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}
