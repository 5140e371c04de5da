// Notices what a loaded entry point has changed that could help the next one load.
import Module from "node:module";

const SHARED = { Array, Function, Map, Number, Object, Promise, RegExp, Set, String, Symbol };
const WATCHED: [string, object][] = [
  ["globalThis", globalThis],
  ["process.env", process.env],
  ["Reflect", Reflect],
  ["Module", Module],
  ["require.extensions", require.extensions],
  ...Object.entries(SHARED).flatMap(([name, type]): [string, object][] => [
    [name, type],
    [`${name}.prototype`, type.prototype],
  ]),
];

/** Gives a function that names whatever has been added or replaced since now. */
export function watchSideEffects(): () => string[] {
  const folder = process.cwd();
  const watched = WATCHED.map(([name, object]) => ({
    name,
    object,
    before: new Map(Reflect.ownKeys(object).map((key) => [key, functionAt(object, key)])),
  }));
  return () => {
    const effects = process.cwd() === folder ? [] : ["process.cwd()"];
    for (const { name, object, before } of watched) {
      for (const key of Reflect.ownKeys(object)) {
        const old = before.get(key);
        if (!before.has(key) || (old && old !== functionAt(object, key))) effects.push(`${name}.${String(key)}`);
      }
    }
    return effects;
  };
}

function functionAt(object: object, key: string | symbol): unknown {
  // On Node 22 and later, even asking for the descriptor of some globals loads them, which is slow.
  if (object === globalThis || object === process.env) return undefined;
  const value = Object.getOwnPropertyDescriptor(object, key)?.value;
  return typeof value === "function" ? value : undefined;
}
