// Finds what a name in a package's declarations means. It reads their syntax alone, so what it cannot follow is unknown.
import { posix } from "node:path";
import { parse } from "@babel/parser";
import type { Node, Statement } from "@babel/types";
import { declarationBeside } from "../../model/package-files.js";
import { LARGEST_PARSED } from "../shared/parse-limits.js";

/** A file, a namespace, or the type parameters of one use of a generic. */
export interface Scope {
  file: string;
  parent?: Scope;
  declared: Map<string, Found[]>;
  imported?: Map<string, Link>;
  exported?: Map<string, Link>;
  /** The specifiers of `export * from`. */
  stars?: string[];
}

export interface Found {
  node: Node;
  scope: Scope;
}

/** A name here, or in another file. `*` is the whole file, and `=` what `export =` gives. */
interface Link {
  name: string;
  from?: string;
}

export interface Declarations {
  fileAt(file: string): Found[];
  /** A name such as `Options` or `ns.Options`, as it is seen from a scope. */
  lookUp(name: Node, scope: Scope): Found[];
  memberOf(owners: Found[], name: string): Found[];
  namesOf(owners: Found[]): string[];
}

const MOST_STEPS = 12;

export function readDeclarations(texts: Map<string, Buffer>): Declarations {
  const files = new Map<string, Found[]>();
  const inner = new WeakMap<Node, Scope>();
  let room = LARGEST_PARSED;

  function fileAt(file: string): Found[] {
    const text = texts.get(file);
    if (text && !files.has(file)) {
      room -= text.length;
      const node = room >= 0 ? programOf(text.toString()) : undefined;
      files.set(file, node ? [{ node, scope: { file, declared: new Map() } }] : []);
    }
    return files.get(file) ?? [];
  }

  function requested(specifier: string, { file }: Scope): Found[] {
    const path = posix.join(posix.dirname(file), specifier);
    const spellings = [declarationBeside(path), `${path}.d.ts`, posix.join(path, "index.d.ts")];
    return specifier.startsWith(".") ? fileAt(spellings.find((each) => texts.has(each)) ?? "") : [];
  }

  function inside({ node, scope }: Found): Scope | undefined {
    const body =
      node.type === "Program"
        ? node.body
        : node.type === "TSModuleDeclaration" && node.body?.type === "TSModuleBlock" && node.body.body;
    if (body && !inner.has(node)) inner.set(node, scopeOf(body, scope));
    return inner.get(node);
  }

  function follow({ name, from }: Link, scope: Scope, steps: number): Found[] {
    if (from === undefined) return named(name, scope, steps);
    const file = requested(from, scope);
    const assigned = memberOf(file, "=", steps);
    if (name === "*" || (name === "default" && assigned.length > 0)) return assigned.length > 0 ? assigned : file;
    return memberOf([...file, ...assigned], name, steps);
  }

  function named(name: string, scope: Scope | undefined, steps: number): Found[] {
    if (!scope) return [];
    const link = scope.imported?.get(name);
    return scope.declared.get(name) ?? (link ? follow(link, scope, steps) : named(name, scope.parent, steps));
  }

  function memberOf(owners: Found[], name: string, steps = MOST_STEPS): Found[] {
    return owners.flatMap((owner) => {
      const scope = steps > 0 ? inside(owner) : undefined;
      const link = scope?.exported?.get(name);
      if (!scope || link) return scope && link ? follow(link, scope, steps - 1) : [];
      if (name === "default" || name === "=") return [];
      const source = sourcesOf(scope).find((each) => inside(each)?.exported?.has(name));
      return source ? memberOf([source], name, steps - 1) : [];
    });
  }

  /** Every file that `export *` leads to, at any depth. */
  const starred = new WeakMap<Scope, Found[]>();
  function sourcesOf(scope: Scope): Found[] {
    const direct = (from: Scope | undefined): Found[] =>
      from?.stars?.flatMap((specifier) => requested(specifier, from)) ?? [];
    if (!starred.has(scope)) {
      const all = new Set(direct(scope));
      for (const each of all) for (const next of direct(inside(each))) all.add(next);
      starred.set(scope, [...all]);
    }
    return starred.get(scope) ?? [];
  }

  function lookUp(name: Node, scope: Scope): Found[] {
    if (name.type === "TSQualifiedName") return memberOf(lookUp(name.left, scope), name.right.name);
    return name.type === "Identifier" ? named(name.name, scope, MOST_STEPS) : [];
  }

  function namesOf(owners: Found[]): string[] {
    const scopes = owners.flatMap((owner) => inside(owner) ?? []);
    const all = [...scopes, ...scopes.flatMap(sourcesOf).flatMap((each) => inside(each) ?? [])];
    return [...new Set(all.flatMap(({ exported }) => [...(exported?.keys() ?? [])]))];
  }

  return { fileAt, lookUp, memberOf: (owners, name) => memberOf(owners, name), namesOf };
}

export function nameOf(node: Node | null | undefined): string {
  return node?.type === "Identifier" ? node.name : node?.type === "StringLiteral" ? node.value : "";
}

function programOf(text: string): Node | undefined {
  try {
    const plugins = [["typescript", { dts: true }] as ["typescript", { dts: boolean }]];
    return parse(text, { sourceType: "module", plugins, errorRecovery: true, attachComment: false }).program;
  } catch {
    return undefined;
  }
}

function scopeOf(body: Statement[], parent: Scope): Scope {
  const [declared, imported, exported] = [new Map<string, Found[]>(), new Map<string, Link>(), new Map<string, Link>()];
  const stars: string[] = [];
  const scope: Scope = { file: parent.file, parent, declared, imported, exported, stars };
  const declare = (node: Node, unnamed = ""): string[] =>
    (node.type === "VariableDeclaration" ? node.declarations : [node]).map((each) => {
      const name = ("id" in each && nameOf(each.id)) || unnamed;
      declared.set(name, [...(declared.get(name) ?? []), { node: each, scope }]);
      return name;
    });
  // Without such a statement, all that is declared is exported.
  const listsExports = body.some(
    (each) => each.type === "TSExportAssignment" || (each.type === "ExportNamedDeclaration" && !each.declaration),
  );
  for (const statement of body) {
    if (statement.type === "ImportDeclaration") {
      for (const each of statement.specifiers) {
        const name =
          each.type === "ImportSpecifier"
            ? nameOf(each.imported)
            : each.type === "ImportDefaultSpecifier"
              ? "default"
              : "*";
        imported.set(each.local.name, { name, from: statement.source.value });
      }
    } else if (statement.type === "TSImportEqualsDeclaration") {
      const { id, moduleReference: target } = statement;
      if (target.type === "TSExternalModuleReference")
        imported.set(id.name, { name: "*", from: target.expression.value });
    } else if (statement.type === "ExportAllDeclaration") stars.push(statement.source.value);
    else if (statement.type === "TSExportAssignment") exported.set("=", { name: nameOf(statement.expression) });
    else if (statement.type === "ExportDefaultDeclaration")
      exported.set("default", {
        name: nameOf(statement.declaration) || (declare(statement.declaration, "default")[0] ?? ""),
      });
    else if (statement.type === "ExportNamedDeclaration") {
      for (const name of statement.declaration ? declare(statement.declaration) : []) exported.set(name, { name });
      for (const each of statement.specifiers)
        exported.set(nameOf(each.exported), {
          name: each.type === "ExportSpecifier" ? nameOf(each.local) : "*",
          from: statement.source?.value,
        });
    } else for (const name of declare(statement)) if (name && !listsExports) exported.set(name, { name });
  }
  return scope;
}
