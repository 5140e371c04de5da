// Writes the lines that a consumer of the last release could have written. A wrong guess costs nothing, since a line
// counts only if it compiles with that release.
import type { Signature, Type } from "typescript/sync";
import { memberOf } from "../shared/uses/code.js";
import type { Exported } from "./exports.js";
import { createInputs } from "./inputs.js";
import { type Line, lesser, type Place } from "./line.js";
import { isUnstable, pathOf } from "./outline.js";
import { type Shapes, withAny } from "./shapes.js";

/** How many calls and members a line may go through. */
const DEEPEST = 6;
const MOST_LINES = 30_000;
const MOST_OVERLOADS = 12;
const EXPORTED_NAME = /\b_[md]\d+(\.[\w$]+)*(<any(, any)*>)?/g;

export interface Lines {
  lines: Line[];
  /** The members that are passed to the package somewhere, and those that come back from it. */
  passed: Set<string>;
  returned: Set<string>;
  isCutShort: boolean;
}

/** Of `shallow`, only that they are there is tried. Each declaration is gone into once, by its shortest way. */
export function linesFor(deep: Exported[], shallow: Exported[], shapes: Shapes): Lines {
  const { ts, checker, concrete, partsOf, argumentsOf, signaturesOf, foreignName, membersOf, spell } = shapes;
  const { TypeFlags: Flags, SymbolFlags } = ts;
  const [lines, returned, seen] = [[] as Line[], new Set<string>(), new Set<string>()];
  const queue: (() => void)[] = [];
  const isFirst = (key: string): boolean => seen.size < seen.add(key).size;
  const add = (place: Place, role: Line["role"], statement: string): Place => {
    const { wrap, depth: _depth, ...rest } = place;
    return { ...place, parent: lines.push({ ...rest, role, code: wrap(statement) }) - 1 };
  };
  const later = (place: Place, work: (deeper: Place) => void): void => {
    if (place.depth < DEEPEST) queue.push(() => work({ ...place, depth: place.depth + 1 }));
  };
  const inputs = createInputs(shapes, {
    add,
    read: (code, type, place) => later(place, (deeper) => read(code, type, deeper)),
  });

  function call(callee: string, signatures: readonly Signature[], place: Place): void {
    for (const signature of signatures.slice(0, MOST_OVERLOADS)) {
      const node = signature.declaration?.resolve();
      if (node && isUnstable(node)) continue;
      // A function's type may have a name of its own, which many members share.
      const about = (!signature.isConstruct && pathOf(node).join(".")) || place.about;
      const key =
        signature.declaration && `call ${place.weight} ${signature.declaration.path} ${signature.declaration.index}`;
      const made = inputs.tryArguments(callee, signature, { ...place, about }, !key || isFirst(key));
      if (!signature.isConstruct || !shapes.nameOf(signature.getReturnType()))
        later(made.place, (deeper) => read(made.code, signature.getReturnType(), deeper));
    }
  }

  function read(code: string, given: Type, place: Place): void {
    const whole = concrete(given);
    if (!whole || whole.flags & (Flags.Any | Flags.Unknown | Flags.Void | Flags.Never | Flags.Undefined)) return;
    const parts = partsOf(whole).filter(({ flags }) => !(flags & (Flags.Null | Flags.VoidLike)));
    const [wide, exact] = [spell(whole, true), spell(whole, false)];
    const isPrimitive = parts.every(({ flags }) => !(flags & (Flags.Object | Flags.Intersection)));
    const [only] = parts;
    // Another name for the same shape breaks only those who wrote the name, or held the result in its literal union.
    const bare = wide?.replace(EXPORTED_NAME, "any");
    const held = bare && !/(^|\| )any\b/.test(bare) ? add(place, "output", `const value: ${bare} = ${code};`) : place;
    if (exact && exact !== bare && (parts.length > 1 || !isPrimitive || exact === wide))
      add(lesser(held, "rare"), "output", `const value: ${exact} = ${code};`);
    if (isPrimitive || !only) return;
    const sure = parts.length < partsOf(whole).length ? `${code}!` : code;
    const type = parts.length === 1 ? only : checker.getNonNullableType(whole);
    const [foreign, [first]] = [foreignName(type), argumentsOf(type)];
    if (foreign) {
      const inner = /^Promise(Like)?$/.test(foreign)
        ? `(await ${sure})`
        : /^(Readonly)?Array$/.test(foreign)
          ? `${sure}[0]`
          : /^(Readonly)?Set$|^Iterable|Generator$/.test(foreign)
            ? `[...${sure}][0]`
            : undefined;
      if (inner && first && !(first.flags & Flags.Primitive)) read(inner, first, held);
      else if (!inner) readTypeArguments(type, held);
      return;
    }
    if (checker.isTupleType(type)) {
      for (const [index, each] of argumentsOf(type).slice(0, 4).entries())
        later(held, (deeper) => read(`${sure}[${index}]`, each, deeper));
      return;
    }
    call(sure, signaturesOf(type), held);
    const constructors = type.getConstructSignatures().filter(({ isAbstract }) => !isAbstract);
    const [made] = constructors;
    const isError = made && ["stack", "message"].every((name) => checker.getPropertyOfType(made.getReturnType(), name));
    call(`new ${/[(!]/.test(sure) ? `(${sure})` : sure}`, constructors, {
      ...(isError ? lesser(held, "rare") : held),
      about: `${place.about}.constructor`,
    });
    readMembers(sure, type, held);
  }

  /** Another package's generic, such as a hook or an emitter, hands these to the consumer in a way of its own. */
  function readTypeArguments(type: Type, place: Place): void {
    for (const each of argumentsOf(type).flatMap((given) =>
      checker.isTupleType(given) ? argumentsOf(given) : given,
    )) {
      const name = each.flags & Flags.Object ? shapes.nameOf(each) : undefined;
      if (name) later(lesser(place, "rare"), (deeper) => readMembers("given", each, withGiven(deeper, name)));
    }
  }

  function readMembers(code: string, type: Type, place: Place): void {
    const owners = new Set<string>();
    for (const member of membersOf(type).filter(({ isHidden, name }) => !isHidden && name !== "prototype")) {
      const { name, id, isOfClass } = member;
      // What a namespace holds is declared by its bare name.
      const about = member.about.includes(".") ? member.about : `${place.about}.${name}`;
      if (place.weight === "use") returned.add(about);
      const isNew = isFirst(`read ${place.weight} ${id}`);
      // One member of each type that has been gone into shows that this is still such a type.
      const owner = about.slice(0, -name.length);
      if (!isNew && (owners.has(owner) || member.isOptional)) continue;
      owners.add(owner);
      const at = isNew ? { ...place, about, isInCode: isOfClass, through: [...(place.through ?? []), about] } : place;
      const there = add(
        place.weight === "unlikely" && isNew ? { ...at, weight: "rare" } : at,
        isNew ? "member" : "output",
        `${memberOf(code, name)};`,
      );
      if (!isNew) continue;
      const access = memberOf(code, name);
      later({ ...there, weight: place.weight }, (deeper) => {
        const held = member.type();
        // A consumer mostly sets a handler, and the package calls it.
        const isHandler =
          !member.isMethod && name.startsWith("on") && partsOf(held).some((each) => signaturesOf(each).length > 0);
        if (isHandler) inputs.tryValues(held, deeper, (value) => `${access} = ${value};`);
        read(access, held, isHandler ? lesser(deeper, "rare") : deeper);
      });
    }
  }

  const placeOf = ({ entry, path, declared }: Exported): Place => ({
    entry,
    about: declared || path.join("."),
    exported: path.join("."),
    weight: "use",
    depth: 0,
    wrap: (statement) => statement,
  });
  const forTypes: (() => void)[] = [];
  for (const [place, each] of [...deep, ...shallow].entries()) {
    const { symbol, code } = each;
    const isDeep = !each.isRepeat && place < deep.length;
    const isValue = checker.getSymbolFlags(symbol) & SymbolFlags.Value;
    if (isValue) {
      const there = add({ ...placeOf(each), isInCode: true }, "export", `${code};`);
      const isNamespace =
        symbol.flags & SymbolFlags.ValueModule &&
        !(symbol.flags & (SymbolFlags.Function | SymbolFlags.Class | SymbolFlags.Variable | SymbolFlags.Enum));
      if (isDeep && (!isNamespace || each.path.length === 0))
        queue.push(() => read(code, checker.getTypeOfSymbol(symbol), there));
    }
    if (!(symbol.flags & SymbolFlags.Type)) continue;
    const list = (Reflect.get(
      symbol.declarations
        .map((handle) => handle.resolve())
        .find((node) => node && Reflect.get(node, "typeParameters")) ?? {},
      "typeParameters",
    ) ?? []) as { defaultType?: unknown }[];
    const name = withAny(code, [...list].filter(({ defaultType }) => !defaultType).length);
    const named = add(lesser(placeOf(each), "rare"), isValue ? "type" : "export", `type Type = ${name};`);
    if (!isDeep) continue;
    if (name !== withAny(code, list.length)) add(named, "type", `type Type = ${withAny(code, list.length)};`);
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const given = (weight: Line["weight"]): Place => withGiven({ ...named, weight }, name);
    if (symbol.flags & SymbolFlags.Class) queue.push(() => readMembers("given", type, given("use")));
    else {
      forTypes.push(() => read("given", type, given("unlikely")));
      forTypes.push(() =>
        inputs.tryValues(type, { ...named, weight: "unlikely" }, (value) => `const value: ${name} = ${value};`),
      );
    }
  }
  // What a function takes or gives goes first, since a type's name alone does not say which way it is meant.
  let done = 0;
  for (const more of [[], forTypes]) {
    queue.push(...more);
    while (done < queue.length && lines.length < MOST_LINES) queue[done++]?.();
  }
  return { lines, passed: inputs.passed, returned, isCutShort: done < queue.length };
}

/** A place in a function that has a value of that type, as `given`. */
function withGiven(place: Place, type: string): Place {
  return { ...place, through: [], wrap: (statement) => `async (given: ${type}) => { ${statement} };` };
}
