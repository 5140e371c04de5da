// Writes values of a declared type, as code. It gives none for a type that it is not sure of, since a wrong argument would
// be blamed on the package.
import type { Node, TSTypeReference } from "@babel/types";
import { distinct } from "../../base/lists.js";
import { type Declarations, type Found, nameOf, type Scope } from "./declarations.js";

const DEEPEST = 9;
const MOST_VALUES = 16;
/** For one package, so that no type can take for ever. */
const MOST_STEPS = 200_000;

const ANYTHING = ['"a"', "1", "{}"];
const OF_KEYWORDS: Record<string, string[]> = {
  TSStringKeyword: ['"a"', '""', '"Hello, world"', '"1"'],
  TSNumberKeyword: ["1", "0", "10"],
  TSBooleanKeyword: ["true", "false"],
  TSBigIntKeyword: ["1n"],
  TSNullKeyword: ["null"],
  TSUndefinedKeyword: ["undefined"],
  TSVoidKeyword: ["undefined"],
  TSUnknownKeyword: ANYTHING,
};
const OF_GLOBALS = new Map(
  Object.entries({
    Date: "new Date(0)",
    RegExp: "/a/",
    URL: 'new URL("https://example.test/a?b=1")',
    Error: 'new Error("a")',
    Uint8Array: "new Uint8Array([1, 2])",
    Buffer: 'Buffer.from("a")',
    ArrayBuffer: "new ArrayBuffer(2)",
    Map: "new Map()",
    Set: "new Set()",
    PropertyKey: '"a"',
  }),
);

export interface Values {
  /** The plainest comes first. */
  of(type: Found | undefined): string[];
  /** What an object type, an interface or a class has, with what it inherits. `isWhole` is false if there may be more. */
  membersOf(type: Found): Members;
}

export interface Members {
  members: Found[];
  isWhole: boolean;
  isPartial?: boolean;
}

const UNKNOWN: Members = { members: [], isWhole: false };

export function createValues({ lookUp }: Declarations): Values {
  let steps = MOST_STEPS;

  function of(found: Found | undefined, depth = DEEPEST): string[] {
    if (!found || depth <= 0 || steps-- <= 0) return [];
    const { node, scope } = found;
    const inner = (each: Node | null | undefined, within = scope): string[] =>
      of(each ? { node: each, scope: within } : undefined, depth - 1);
    switch (node.type) {
      case "TSTypeAnnotation":
      case "TSParenthesizedType":
      case "TSTypeAliasDeclaration":
        return of({ node: node.typeAnnotation, scope }, depth);
      case "TSTypeOperator":
        return node.operator === "readonly" ? inner(node.typeAnnotation) : [];
      case "TSTypeParameter":
        return node.constraint ? inner(node.constraint) : ANYTHING;
      case "TSLiteralType":
        return literal(node.literal);
      case "TSEnumDeclaration":
        return node.members.flatMap(({ initializer }) => literal(initializer));
      case "TSUnionType":
        return inTurn(node.types.map((each) => inner(each)));
      case "TSArrayType":
        return listsOf(inner(node.elementType));
      case "TSTupleType": {
        const items = node.elementTypes.map(
          (each) => inner(each.type === "TSNamedTupleMember" ? each.elementType : each)[0],
        );
        return items.includes(undefined) ? [] : [`[${items.join(", ")}]`];
      }
      case "TSFunctionType":
      case "TSMethodSignature": {
        const result = node.typeAnnotation?.typeAnnotation;
        if (/^TS(Void|Any|Unknown)Keyword$/.test(result?.type ?? "")) return ["() => {}"];
        return node.typeParameters
          ? []
          : inner(result)
              .slice(0, 2)
              .map((value) => `() => ${value.startsWith("{") ? `(${value})` : value}`);
      }
      case "TSTypeReference": {
        const [target, ...merged] = targetsOf(node, scope);
        if (!target)
          return ofGlobal(node, (place) => inner(node.typeParameters?.params[place])) ?? objectsOf(found, depth);
        return merged.length > 0 ? objectsOf(found, depth) : of(target, depth - 1);
      }
      default:
        return OF_KEYWORDS[node.type] ?? objectsOf(found, depth);
    }
  }

  /** The least that the type needs, and then each other value of each property by itself. */
  function objectsOf(type: Found, depth: number): string[] {
    const { members, isWhole, isPartial } = membersOf(type, depth);
    if (!isWhole) return [];
    const fields = members.flatMap(({ node, scope }) => {
      if (node.type === "TSIndexSignature") return [];
      const isField = (node.type === "TSPropertySignature" || node.type === "TSMethodSignature") && !node.computed;
      const name = isField ? nameOf(node.key) : "";
      const held = node.type === "TSPropertySignature" ? node.typeAnnotation : node;
      const values = name && held ? of({ node: held, scope }, depth - 2) : [];
      return {
        key: /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name),
        values,
        isOptional: isPartial || ("optional" in node && node.optional),
      };
    });
    const required = fields.filter(({ isOptional }) => !isOptional);
    if (required.some(({ values }) => values.length === 0)) return [];
    const objectWith = (key?: string, value?: string): string => {
      const entries = new Map(required.map((field) => [field.key, field.values[0]]));
      if (key) entries.set(key, value);
      return entries.size > 0 ? `{ ${[...entries].map((entry) => entry.join(": ")).join(", ")} }` : "{}";
    };
    const varied = fields.map(({ key, values }) =>
      values.filter((value) => value !== "undefined").map((value) => objectWith(key, value)),
    );
    return distinct([objectWith(), ...inTurn(varied, MOST_VALUES * 2)]);
  }

  function membersOf({ node, scope }: Found, depth = DEEPEST): Members {
    if (depth <= 0 || steps-- <= 0) return UNKNOWN;
    const all = (types: Found[], own: Node[] = [], isWhole = true): Members => {
      const parts = types.map((each) => membersOf(each, depth - 1));
      const isPartial = own.length === 0 && parts.length === 1 && parts[0]?.isPartial;
      const isMixed = !isPartial && parts.some((each) => each.isPartial);
      const members = [...parts.flatMap((each) => each.members), ...own.map((each) => ({ node: each, scope }))];
      return { members, isPartial, isWhole: isWhole && !isMixed && parts.every((each) => each.isWhole) };
    };
    const here = (nodes: Node[]): Found[] => nodes.map((each) => ({ node: each, scope }));
    switch (node.type) {
      case "TSTypeAnnotation":
      case "TSParenthesizedType":
      case "TSTypeAliasDeclaration":
        return all(here([node.typeAnnotation]));
      case "TSTypeLiteral":
        return all([], node.members);
      case "TSFunctionType":
        return all([], [node], false);
      case "TSIntersectionType":
        return all(here(node.types));
      case "TSInterfaceDeclaration":
        return all(here(node.extends ?? []), node.body.body);
      case "ClassDeclaration":
        return all(
          node.superClass ? lookUp(node.superClass, scope).filter((each) => each.node.type === node.type) : [],
          node.body.body,
          false,
        );
      case "TSTypeReference":
      case "TSExpressionWithTypeArguments": {
        const targets = targetsOf(node, scope);
        if (targets.length > 0) return all(targets);
        const name = node.type === "TSTypeReference" ? nameOf(node.typeName) : nameOf(node.expression);
        const wrapped = all(here(node.typeParameters?.params.slice(0, 1) ?? []));
        return name === "Readonly" ? wrapped : name === "Partial" ? { ...wrapped, isPartial: true } : UNKNOWN;
      }
      default:
        return UNKNOWN;
    }
  }

  /** The types that a name stands for, each in a scope in which its type parameters are what was given for them. */
  function targetsOf(
    node: Node & { type: "TSTypeReference" | "TSExpressionWithTypeArguments" },
    scope: Scope,
  ): Found[] {
    const given = node.typeParameters?.params.map((each) => ({ node: each, scope })) ?? [];
    return lookUp(node.type === "TSTypeReference" ? node.typeName : node.expression, scope)
      .filter((each) => !/^(VariableDeclarator|TSDeclareFunction|TSModuleDeclaration|Program)$/.test(each.node.type))
      .map((each) => (/Declaration$/.test(each.node.type) ? withTypeParameters(each, given) : each));
  }

  return { of: (type) => of(type), membersOf: (type) => membersOf(type) };
}

/** One that is not given stands for its default where `given` are a type's arguments, and else for its constraint. */
export function withTypeParameters({ node, scope: parent }: Found, given?: Found[]): Found {
  const list =
    "typeParameters" in node && node.typeParameters?.type === "TSTypeParameterDeclaration"
      ? node.typeParameters.params
      : [];
  const scope: Scope = { file: parent.file, parent, declared: new Map() };
  for (const [place, each] of list.entries())
    scope.declared.set(each.name, [given?.[place] ?? { node: (given && each.default) || each, scope }]);
  return { node, scope };
}

/** The first of each list, then the second of each, and so on. */
export function inTurn<Item>(lists: Item[][], most = MOST_VALUES): Item[] {
  const placed = lists.flatMap((list) => list.map((item, place) => ({ item, place })));
  return distinct(placed.sort((a, b) => a.place - b.place).map(({ item }) => item)).slice(0, most);
}

function ofGlobal({ typeName }: TSTypeReference, argument: (place: number) => string[]): string[] | undefined {
  const name = nameOf(typeName);
  if (/^(Readonly)?Array$|^Iterable$|^ArrayLike$/.test(name)) return listsOf(argument(0));
  if (/^Promise(Like)?$/.test(name))
    return argument(0)
      .slice(0, 1)
      .map((value) => `Promise.resolve(${value})`);
  if (name === "Record")
    return argument(0)[0] === '"a"'
      ? [
          ...argument(1)
            .slice(0, 2)
            .map((value) => `{ a: ${value} }`),
          "{}",
        ]
      : [];
  const known = OF_GLOBALS.get(name);
  return known ? [known] : undefined;
}

function listsOf([first, second]: string[]): string[] {
  return [...(first ? [`[${first}]`] : []), "[]", ...(second ? [`[${first}, ${second}]`] : [])];
}

function literal(node: Node | null | undefined): string[] {
  const isPlain = node?.type === "StringLiteral" || node?.type === "NumericLiteral" || node?.type === "BooleanLiteral";
  return isPlain ? [JSON.stringify(node.value)] : [];
}
