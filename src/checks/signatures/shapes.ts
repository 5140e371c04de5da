// Questions about the last release's types, each of which is put to the compiler once.
import type { Node } from "typescript/ast";
import type { Checker, Signature, Type, Symbol as TypeScriptSymbol } from "typescript/sync";
import type { Ts } from "./compiler.js";
import type { Exported } from "./exports.js";
import { isPrivateName, isUnstable, pathOf } from "./outline.js";

export interface Member {
  name: string;
  /** Its declaration, as `Options.mode`, and what tells that from its namesakes. */
  about: string;
  id: string;
  isOptional: boolean;
  isHidden: boolean;
  isOfClass: boolean;
  isMethod: boolean;
  type(): Type;
}

export interface Parameter {
  name: string;
  type: Type;
  isOptional: boolean;
  isRest: boolean;
}

export type Shapes = ReturnType<typeof createShapes>;

const MOST_IN_A_UNION = 40;

export function createShapes(ts: Ts, checker: Checker, exported: Exported[], isOwn: (file: string) => boolean) {
  const { TypeFlags: Flags, SymbolFlags } = ts;
  const names = new Map(
    [...exported].reverse().flatMap(({ symbol, code }) => (symbol.flags & SymbolFlags.Type ? [[symbol.id, code]] : [])),
  );
  const once = <Result>(work: (type: Type) => Result): ((type: Type) => Result) => {
    const known = new Map<number, Result>();
    return (type) => {
      if (!known.has(type.id)) known.set(type.id, work(type));
      return known.get(type.id) as Result;
    };
  };
  const isOurs = ({ declarations }: TypeScriptSymbol): boolean => declarations.some(({ path }) => isOwn(String(path)));

  /** A type parameter or a conditional type stands for its constraint. */
  const concrete = once((type) =>
    type.flags & Flags.Instantiable && !(type.flags & Flags.StringLike) ? checker.getBaseConstraintOfType(type) : type,
  );
  const partsOf = once((type): readonly Type[] => (type.isUnionType() ? type.getTypes() : [type]));
  const symbolOf = once((type) => type.getSymbol());
  const argumentsOf = once((type): readonly Type[] => (type.isTypeReference() ? checker.getTypeArguments(type) : []));
  const signaturesOf = once((type) => type.getCallSignatures());

  /** The name of a class or an interface of JavaScript's, Node's, the DOM's or another package's. */
  const foreignName = once((type): string | undefined => {
    const symbol = symbolOf(type);
    return symbol && symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface) && !isOurs(symbol)
      ? symbol.name
      : undefined;
  });

  const membersOf = once((type): Member[] =>
    checker.getPropertiesOfType(type).flatMap((symbol): Member[] => {
      const [handle] = symbol.declarations;
      const node: Node | undefined = handle && isOwn(String(handle.path)) ? handle.resolve() : undefined;
      const isOptional = Boolean(symbol.flags & SymbolFlags.Optional);
      if (symbol.name.startsWith("__@") && isOptional) return [];
      const { name } = symbol;
      const isForeign = handle !== undefined && !node;
      return [
        {
          name,
          about: node ? pathOf(node).join(".") : name,
          id: handle ? `${handle.path} ${handle.index} ${name}` : `${type.id} ${name}`,
          isOptional,
          isHidden: isForeign || isPrivateName(name) || (node !== undefined && isUnstable(node)),
          isOfClass: Boolean(node?.parent && /^(?:\w+\s+)*class\b/.test(headOf(node.parent))),
          isMethod: Boolean(symbol.flags & SymbolFlags.Method),
          type: () => checker.getTypeOfSymbol(symbol),
        },
      ];
    }),
  );

  function parametersOf(signature: Signature): Parameter[] {
    const symbols = signature.getParameters();
    const types = symbols.length > 0 ? checker.getTypeOfSymbol(symbols) : [];
    return symbols.map(({ name, valueDeclaration }, place) => {
      const node = valueDeclaration?.resolve() as { questionToken?: Node; initializer?: Node } | undefined;
      const isRest = signature.hasRestParameter && place === symbols.length - 1;
      return {
        name: /^[a-z]\w*$/i.test(name) ? name : `value${place}`,
        type: types[place] as Type,
        isRest,
        isOptional: isRest || Boolean(node?.questionToken ?? node?.initializer),
      };
    });
  }

  /** By the name that the package exports it under. */
  const nameOf = once((type): string | undefined => {
    const alias = type.getAliasSymbol();
    const name = names.get(alias?.id ?? -1) ?? names.get(symbolOf(type)?.id ?? -1);
    const isValueOfClass =
      type.isObjectType() && !type.isClassOrInterface() && !type.isTypeReference() && !names.has(alias?.id ?? -1);
    if (!name || isValueOfClass) return undefined;
    const count = names.has(alias?.id ?? -1)
      ? type.getAliasTypeArguments().length
      : type.isTypeReference()
        ? (type.getTarget().getLocalTypeParameters?.().length ?? 0)
        : 0;
    return withAny(name, count);
  });

  /** As a consumer would write it. With `isWide`, a literal is written as its primitive. */
  function spell(type: Type, isWide: boolean, depth = 3): string | undefined {
    const { flags } = type;
    if (flags & Flags.EnumLike) return names.get(symbolOf(checker.getBaseTypeOfLiteralType(type))?.id ?? -1);
    if (flags & (Flags.Boolean | Flags.BooleanLiteral)) return "boolean";
    if (flags & Flags.StringLiteral && !isWide) return JSON.stringify(Reflect.get(type, "value"));
    if (flags & Flags.NumberLiteral && !isWide) return String(Reflect.get(type, "value"));
    for (const [kind, word] of PRIMITIVES) if (flags & Flags[kind]) return word;
    if (depth === 0) return undefined;
    if (type.isUnionType()) {
      const parts = partsOf(type).map((each) => spell(each, isWide, depth - 1));
      return parts.includes(undefined) || (!isWide && parts.length > MOST_IN_A_UNION)
        ? undefined
        : [...new Set(parts)].join(" | ");
    }
    if (!(flags & (Flags.Object | Flags.Intersection))) return undefined;
    const foreign = foreignName(type);
    if (!foreign || !isGlobal(type)) return nameOf(type);
    // A view of bytes is written without its buffer's type.
    const count = /^(\w+\d+\w*Array|Buffer|DataView)$/.test(foreign)
      ? 0
      : (type.isTypeReference() && type.getTarget().getLocalTypeParameters?.().length) || 0;
    const given = argumentsOf(type)
      .slice(0, count)
      .map((each) => spell(each, isWide, depth - 1) ?? "any");
    return given.length > 0 ? `${foreign}<${given.join(", ")}>` : foreign;
  }

  const isGlobal = once((type) => {
    const symbol = symbolOf(type);
    return symbol !== undefined && checker.resolveName(symbol.name, SymbolFlags.Type)?.id === symbol.id;
  });

  return {
    ts,
    checker,
    concrete,
    partsOf,
    symbolOf,
    argumentsOf,
    signaturesOf,
    foreignName,
    membersOf,
    parametersOf,
    nameOf,
    spell,
  };
}

const PRIMITIVES = [
  ["StringLike", "string"],
  ["NumberLike", "number"],
  ["BigIntLike", "bigint"],
  ["ESSymbolLike", "symbol"],
  ["Null", "null"],
  ["Undefined", "undefined"],
] as const;

export function withAny(name: string, count: number): string {
  return count > 0 ? `${name}<${Array(count).fill("any").join(", ")}>` : name;
}

function headOf(node: Node): string {
  return node.getSourceFile().text.slice(node.getStart(), node.getStart() + 60);
}
