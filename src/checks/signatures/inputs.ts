// Writes what a consumer passes in: each union member, option and callback by itself, beside the least of all else.
import type { Signature, Type } from "typescript/sync";
import { ANY_VALUE, type Line, lesser, type Place } from "./line.js";
import type { Member, Parameter, Shapes } from "./shapes.js";

/** Of options within options. */
const DEEPEST = 5;
const MOST_IN_A_UNION = 60;
/** A type that needs more is one that consumers get from the package, and do not write. */
const [MOST_REQUIRED, MOST_METHODS] = [10, 4];

interface Writer {
  add(place: Place, role: Line["role"], statement: string): Place;
  read(code: string, type: Type, place: Place): void;
}

type Put = (value: string) => string;

export interface Inputs {
  passed: Set<string>;
  /** Gives the plainest call. With `isWhole`, every other value of each argument is tried too. */
  tryArguments(callee: string, signature: Signature, place: Place, isWhole: boolean): { code: string; place: Place };
  tryValues(type: Type, place: Place, put: Put): void;
}

export function createInputs(shapes: Shapes, { add, read }: Writer): Inputs {
  const { ts, checker, concrete, partsOf, argumentsOf, signaturesOf, foreignName, membersOf, parametersOf, spell } =
    shapes;
  const Flags = ts.TypeFlags;
  const [passed, seen, plainest] = [new Set<string>(), new Set<string>(), new Map<number, string>()];
  const isFirst = (key: string): boolean => seen.size < seen.add(key).size;
  const isList = (type: Type): boolean => /^(Readonly)?Array$|^Iterable$/.test(foreignName(type) ?? "");
  const isLoose = (type: Type | undefined): boolean => !type || Boolean(type.flags & (Flags.Any | Flags.Unknown));
  const keyOf = ({ name }: Member): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name));

  function isWritten(type: Type): boolean {
    if (!(type.flags & (Flags.Object | Flags.Intersection)) || foreignName(type) || checker.isTupleType(type))
      return false;
    if ((shapes.symbolOf(type)?.flags ?? 0) & ts.SymbolFlags.Class || type.getConstructSignatures().length > 0)
      return false;
    const required = membersOf(type).filter(({ isOptional }) => !isOptional);
    if (signaturesOf(type).length > 0) return required.length === 0;
    return (
      required.length <= MOST_REQUIRED &&
      required.filter(({ isMethod }) => isMethod).length <= MOST_METHODS &&
      !required.some(({ isHidden, isOfClass }) => isHidden || isOfClass)
    );
  }

  function least(given: Type, depth = DEEPEST): string {
    if (!plainest.has(given.id)) {
      // A type that holds itself ends here.
      plainest.set(given.id, ANY_VALUE);
      plainest.set(given.id, depth > 0 ? leastOf(concrete(given), depth - 1) : ANY_VALUE);
    }
    return plainest.get(given.id) ?? ANY_VALUE;
  }

  function leastOf(type: Type | undefined, depth: number): string {
    if (!type || isLoose(type)) return ANY_VALUE;
    const { flags } = type;
    if (type.isUnionType()) {
      const parts = partsOf(type);
      return least(
        parts.find((each) => !(each.flags & (Flags.Null | Flags.Undefined))) ?? (parts[0] as Type),
        depth + 1,
      );
    }
    if (flags & Flags.EnumLiteral) return spell(type, true)?.concat(`.${shapes.symbolOf(type)?.name}`) ?? ANY_VALUE;
    if (flags & Flags.BooleanLiteral) return String(Reflect.get(type, "value"));
    if (flags & (Flags.StringLiteral | Flags.NumberLiteral | Flags.Null | Flags.Undefined))
      return spell(type, false) ?? ANY_VALUE;
    const simple =
      flags & Flags.String
        ? '"text"'
        : flags & Flags.Number
          ? "1"
          : flags & Flags.BigInt
            ? "1n"
            : flags & Flags.NonPrimitive
              ? "{}"
              : flags & Flags.Void
                ? "undefined"
                : undefined;
    if (simple || !(flags & (Flags.Object | Flags.Intersection))) return simple ?? ANY_VALUE;
    const [first] = argumentsOf(type);
    if (isList(type) && first) return `[${least(first, depth)}]`;
    if (checker.isTupleType(type))
      return `[${argumentsOf(type)
        .map((each) => least(each, depth))
        .join(", ")}]`;
    if (!isWritten(type)) return spell(type, false)?.replace(/^/, "null! as ") ?? ANY_VALUE;
    const [signature] = signaturesOf(type);
    return signature ? callback("", resultOf(signature, depth)) : objectOf(type, depth);
  }

  function resultOf(signature: Signature, depth?: number): string {
    const result = signature.getReturnType();
    return partsOf(result).some(({ flags }) => flags & Flags.Void) ? "" : least(result, depth);
  }

  function callback(parameters: string, result: string, body = ""): string {
    if (body || !result) return `(${parameters}) => {${body && ` ${body} `}${result && `return ${result}; `}}`;
    return `(${parameters}) => ${result.startsWith("{") ? `(${result})` : result}`;
  }

  function objectOf(type: Type, depth?: number, key?: string, value?: string): string {
    const fields = new Map(
      membersOf(type).flatMap((each) => (each.isOptional ? [] : [[keyOf(each), least(each.type(), depth)]])),
    );
    if (key && value) fields.set(key, value);
    return fields.size > 0 ? `{ ${[...fields].map((field) => field.join(": ")).join(", ")} }` : "{}";
  }

  /** `tried` is the value that the line at `place` has already. */
  function tryValues(given: Type, place: Place, put: Put, tried?: string, depth = DEEPEST): void {
    const whole = concrete(given);
    if (!whole || isLoose(whole)) {
      // `any` is often a type that was not written yet.
      for (const value of ['"text"', "1", "{}"])
        add(whole && whole.flags & Flags.Any ? lesser(place, "rare") : place, "input", put(value));
      return;
    }
    for (const part of partsOf(whole).slice(0, MOST_IN_A_UNION)) {
      const value = least(part);
      if (value === ANY_VALUE) continue;
      const at =
        value === tried
          ? place
          : add(part.flags & Flags.Undefined ? lesser(place, "rare") : place, "input", put(value));
      if (depth > 0 && part.flags & (Flags.Object | Flags.Intersection)) tryInside(part, at, put, depth - 1);
    }
  }

  function tryInside(type: Type, place: Place, put: Put, depth: number): void {
    const [first] = argumentsOf(type);
    if (isList(type) && first) {
      if (foreignName(type) !== "Array") add(lesser(place, "rare"), "input", put(`null! as ${spell(type, false)}`));
      tryValues(first, place, (value) => put(`[${value}]`), least(first), depth);
    } else if (isWritten(type)) {
      const [signature] = signaturesOf(type);
      if (signature) tryCallback(signature, place, put, depth);
      else tryMembers(type, place, put, depth);
    }
  }

  function tryMembers(type: Type, place: Place, put: Put, depth: number): void {
    for (const member of membersOf(type).filter(({ isHidden }) => !isHidden)) {
      if (place.weight !== "unlikely") passed.add(member.about);
      if (!isFirst(`${place.weight} ${member.id}`)) continue;
      const [held, key] = [member.type(), keyOf(member)];
      const withValue: Put = (value) => put(objectOf(type, undefined, key, value));
      const at = { ...place, about: member.about, isInCode: false };
      tryValues(held, member.isOptional ? add(at, "input", withValue(least(held))) : at, withValue, least(held), depth);
    }
    const indexed = type.getStringIndexType();
    if (indexed && isFirst(`${place.weight} ${type.id}`))
      tryValues(indexed, place, (value) => put(objectOf(type, undefined, "key", value)), undefined, Math.min(depth, 1));
  }

  /** What the package gives a callback is an output, and what the callback returns is an input again. */
  function tryCallback(signature: Signature, place: Place, put: Put, depth: number): void {
    if (!isFirst(`${place.weight} ${signature.declaration?.path} ${signature.declaration?.index}`)) return;
    const [parameters, result] = [parametersOf(signature).filter(({ isRest }) => !isRest), resultOf(signature)];
    for (const [index, { name, type }] of parameters.entries()) {
      const list = parameters
        .slice(0, index + 1)
        .map((each) => each.name)
        .join(", ");
      const wrap = (statement: string): string => place.wrap(put(callback(list, result, statement)));
      read(name, type, { ...add(place, "input", put(callback(list, result))), wrap });
    }
    const returned = signature.getReturnType();
    if (!isLoose(returned) && !(returned.flags & Flags.Void))
      tryValues(returned, place, (value) => put(callback("", value)), result, depth);
  }

  function tryArguments(
    callee: string,
    signature: Signature,
    place: Place,
    isWhole: boolean,
  ): { code: string; place: Place } {
    const parameters = parametersOf(signature).flatMap((each): Parameter[] => {
      if (!each.isRest || isLoose(each.type)) return [each];
      const type = concrete(each.type);
      const isTuple = type && checker.isTupleType(type);
      return (type ? argumentsOf(type) : [])
        .slice(0, isTuple ? undefined : 1)
        .map((item) => ({ ...each, type: item, isOptional: !isTuple }));
    });
    const required = parameters.filter(({ isOptional }) => !isOptional).length;
    const callWith = (index = -1, value = ""): string => {
      const list = parameters
        .slice(0, Math.max(required, index + 1))
        .map(({ type }, at) => (at === index ? value : least(type)));
      return `${callee}(${list.join(", ")})`;
    };
    const objects = parameters.flatMap(({ type }) => partsOf(concrete(type) ?? type)).filter(isWritten);
    const builds = objects.flatMap((type) => membersOf(type)[0]?.about ?? []);
    let at = add({ ...place, builds }, "input", `${callWith()};`);
    const made = { code: callWith(), place: at };
    for (const [index, { type }] of isWhole ? parameters.entries() : []) {
      if (index >= required) at = add(at, "input", `${callWith(index, least(type))};`);
      tryValues(type, at, (value) => `${callWith(index, value)};`, least(type));
    }
    return made;
  }

  return { passed, tryArguments, tryValues: (type, place, put) => tryValues(type, place, put) };
}
