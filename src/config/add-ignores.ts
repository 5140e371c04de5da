// Adds lines to `checks.ignore` in the text of a YAML or JSON config, and leaves the rest of that text as it is.
import { isDeepStrictEqual } from "node:util";
import {
  Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Pair,
  parse,
  parseDocument,
  Scalar,
  YAMLMap,
  YAMLSeq,
} from "yaml";
import { isRecord } from "../base/records.js";

export interface Ignore {
  line: string;
  comment: string;
}

/** Undefined where the result would mean anything else than the old config with these lines, as it may with anchors. */
export function withIgnores(text: string, ignores: Ignore[], isJson: boolean): string | undefined {
  const settingsIn = (yaml: string): Record<string, unknown> =>
    Object(parse(isJson ? yaml.replaceAll("\t", " ") : yaml, { merge: true, logLevel: "error" }));
  const before = settingsIn(text);
  // With entries and no checks, the key alone would turn the built-in checks on.
  const isOff = before.checks === false || (before.checks == null && [before.entries ?? []].flat().length > 0);
  const old = isRecord(before.checks) ? before.checks : isOff ? { enabled: false } : {};
  const checks = { ...old, ignore: [...[old.ignore ?? []].flat(), ...ignores.map(({ line }) => line)] };
  try {
    const edited = isJson ? inJson(text, checks) : inYaml(text, ignores, isOff);
    return isDeepStrictEqual(settingsIn(edited), { ...before, checks }) ? edited : undefined;
  } catch {
    return undefined;
  }
}

function inYaml(text: string, ignores: Ignore[], isOff: boolean): string {
  const document: Document = parseDocument(text, { merge: true });
  const root = isMap(document.contents) ? document.contents : new YAMLMap();
  const found = pairIn(root);
  const [start, end] = found ? spanOf(found) : [text.length, text.length];

  const checks = isMap(found?.value) ? found.value : new YAMLMap();
  if (isOff) checks.set("enabled", false);
  const old: unknown = checks.get("ignore", true);
  const list = isSeq(old) ? old : new YAMLSeq();
  if (isScalar(old) && old.value !== null) list.add(old);
  for (const { line, comment } of ignores) list.add(Object.assign(new Scalar(line), { comment: ` ${comment}` }));
  checks.set("ignore", list);
  // Each line's comment needs a line of its own. A comment after the old value goes above it.
  for (const [node, was] of [
    [checks, found?.value],
    [list, old],
  ] as const) {
    if (isNode(was) && was.comment && ((!isMap(was) && !isSeq(was)) || was.flow) && !list.items.includes(was))
      Object.assign(node, {
        commentBefore: [was.commentBefore, was.comment].filter(Boolean).join("\n"),
        comment: undefined,
      });
    node.flow = false;
  }

  const options = { lineWidth: 0, flowCollectionPadding: false, indent: /^( +)\S/m.exec(text)?.[1]?.length ?? 2 };
  if (root.flow) {
    root.set("checks", checks);
    root.flow = false;
    return document.toString(options);
  }
  const section = new Document(new YAMLMap());
  section.set("checks", checks);
  const written = section.toString({ ...options, verifyAliasOrder: false });
  const [head, tail] = [text.slice(0, start), text.slice(end)];
  return `${head}${head && !head.endsWith("\n") ? "\n" : ""}${written}${tail}`;
}

/** JSON has no comments, and its other values stay as they are spelt. */
function inJson(text: string, checks: unknown): string {
  const root = parseDocument(text.replaceAll("\t", " ")).contents as YAMLMap;
  const indent = /^([ \t]+)"/m.exec(text)?.[1] ?? "  ";
  const value = JSON.stringify(checks, null, indent).replaceAll("\n", `\n${indent}`);
  const old = pairIn(root)?.value;
  if (isNode(old) && old.range) return text.slice(0, old.range[0]) + value + text.slice(old.range[1]);
  return text.replace(
    /\s*\}(\s*)$/,
    (_, end) => `${root.items.length > 0 ? "," : ""}\n${indent}"checks": ${value}\n}${end}`,
  );
}

function pairIn(root: YAMLMap): Pair | undefined {
  return root.items.find(({ key }) => isScalar(key) && key.value === "checks");
}

/** From its key to the end of its value, with the comments that the value has. */
function spanOf({ key, value }: Pair): [number, number] {
  return [(key as Scalar).range?.[0] ?? 0, (isNode(value) ? value : (key as Scalar)).range?.[2] ?? 0];
}
