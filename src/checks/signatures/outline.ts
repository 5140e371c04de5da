// The declarations of one release by name, as text without comments. It shows what has changed, and says so in a finding.

import type { Node } from "typescript/ast";
import type { Program } from "typescript/sync";
import { withoutComments } from "../shared/without-comments.js";

export interface Outline {
  /** By `Name` or `Name.member`. Overloads and namesakes are joined. */
  texts: Map<string, string[]>;
  /** The names that each top-level declaration mentions. */
  mentions: Map<string, Set<string>>;
  /** The other packages that each imported name comes from. */
  imported: Map<string, string>;
  internal: Set<string>;
}

const UNSTABLE = /@(internal|alpha|beta|experimental|private)\b/;

type Any = Node &
  Partial<Record<"name" | "propertyName" | "body" | "type" | "moduleSpecifier", Node & { text?: string }>> &
  Partial<Record<"members" | "statements", Node[]>>;

/** Every node has a getter for every field, so only its value tells. */
function has(node: Node, field: string): boolean {
  return Reflect.get(node, field) !== undefined;
}

export function isPrivateName(name: string): boolean {
  return /^[_#~]|_$|^(experiments?|experimental|unstable|internals?)($|_)/.test(name);
}

export function isUnstable(node: Node): boolean {
  // The comment of a variable stands before its statement.
  const owner = node.parent?.parent && has(node.parent.parent, "declarationList") ? node.parent.parent : node;
  const comments = owner.getSourceFile().text.slice(owner.pos, owner.getStart());
  return UNSTABLE.test(comments.slice(Math.max(0, comments.lastIndexOf("/** "), comments.lastIndexOf("/**\n"))));
}

/** The names from its top-level declaration down to it. A namespace and a parameter add none. */
export function pathOf(node: Node | undefined): string[] {
  if (!node?.parent || has(node, "statements")) return [];
  const { name } = node as Any;
  const isNamed =
    name?.text !== undefined && !(node.parent as { parameters?: readonly Node[] }).parameters?.includes(node);
  const above = pathOf(node.parent);
  if (isNamed) return [...above, name.text ?? ""];
  return above.length === 0 && (has(node, "members") || has(node, "parameters")) ? ["default"] : above;
}

export function outlineOf(program: Program, isOwn: (file: string) => boolean): Outline {
  const outline: Outline = { texts: new Map(), mentions: new Map(), imported: new Map(), internal: new Set() };
  const mention = (name: string, others: Iterable<string>): void => {
    const known = outline.mentions.get(name) ?? new Set();
    for (const other of others) known.add(other);
    outline.mentions.set(name, known);
  };
  const add = (node: Node, name: string, source: string): string => {
    const text = withoutComments(source.slice(node.getStart(), node.end)).replace(
      /^(export |declare |default )+|[;,]$/g,
      "",
    );
    outline.texts.set(name, [...(outline.texts.get(name) ?? []), text]);
    if (isUnstable(node)) outline.internal.add(name);
    return text;
  };

  function addMembers(node: Any, owner: string, source: string): void {
    for (const member of (node.members ?? []) as Any[]) {
      const name = `${owner}.${member.name?.text ?? (has(member, "parameters") ? "constructor" : "")}`;
      add(member, name, source);
      addMembers(member, member.name ? name : owner, source);
    }
    if (!node.members) node.forEachChild((child) => void addMembers(child, owner, source));
  }

  function addStatement(node: Any, source: string): void {
    const { declarationList } = node as { declarationList?: { declarations: Node[] } };
    if (node.body && has(node.body, "statements"))
      return void (node.body as Any).statements?.forEach((each) => void addStatement(each, source));
    if (declarationList) return void declarationList.declarations.forEach((each) => void addStatement(each, source));
    const text = source.slice(node.getStart(), node.end);
    if (/^(import|export)\s+(type\s+)?[{*]|^import\s/.test(text)) {
      const [, from = "."] = /(?:from|require\()\s*["']([^"']+)/.exec(text) ?? [];
      for (const [, name = "", alias = ""] of text.matchAll(/([\w$]+)\s+as\s+([\w$]+)/g)) mention(alias, [name]);
      // A default import may have any name.
      for (const [, alias = ""] of text.matchAll(/^import\s+(?:type\s+)?([\w$]+)\s*(?:,|from|=)/g))
        mention(alias, ["default"]);
      if (!from.startsWith(".")) for (const name of text.match(/[\w$]+/g) ?? []) outline.imported.set(name, from);
      return;
    }
    const name = node.name?.text ?? "default";
    mention(
      name,
      add(node, name, source)
        .match(/[\w$]+/g)
        ?.filter((word) => word !== "default") ?? [],
    );
    if (/^export\s+default\b/.test(text)) mention("default", [name]);
    addMembers(node, name, source);
  }

  for (const file of program.getSourceFileNames().filter(isOwn).sort()) {
    const source = program.getSourceFile(file);
    for (const statement of source?.statements ?? []) addStatement(statement, source?.text ?? "");
  }
  return outline;
}

/** The last release's top-level names that differ, or lead to one that does. `packages` are the dependencies that have changed. */
export function changedNames(last: Outline, ours: Outline, packages: string[]): Set<string> {
  const changed = new Set<string>();
  const users = new Map<string, string[]>();
  const setOf = ({ mentions }: Outline, name: string): string => String([...(mentions.get(name) ?? [])].sort());
  for (const [name, mentioned] of last.mentions) {
    if (String(last.texts.get(name)) !== String(ours.texts.get(name)) || setOf(last, name) !== setOf(ours, name))
      changed.add(name);
    for (const other of mentioned) if (!users.get(other)?.push(name)) users.set(other, [name]);
  }
  for (const [name, from] of last.imported) {
    const isOfChanged = packages.some((each) => `${from}/`.startsWith(`${each}/`) || each === `@types/${from}`);
    if (
      users.has(name) &&
      !/^(import|export|type|from|as|require|default)$/.test(name) &&
      (isOfChanged || ours.imported.get(name) !== from)
    )
      changed.add(name);
  }
  for (const name of changed) for (const user of users.get(name) ?? []) changed.add(user);
  return changed;
}
