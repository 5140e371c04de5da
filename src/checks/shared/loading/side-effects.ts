// Undoes what a loaded entry point has changed that could help the next one load.
import { EventEmitter } from "node:events";

/** The built-in modules that packages are known to patch. */
const PATCHED = ["module", "fs", "path", "os", "util", "url", "buffer", "events", "stream", "crypto", "http", "https"];
/** Reading these loads them, which is slow, or prints a warning. */
const LAZY =
  /^(fetch|FormData|Headers|Request|Response|WebSocket\w*|EventSource|(Message|Close|Error)Event|\w+Storage)$/;

type Snapshot = Map<string | symbol, PropertyDescriptor | undefined>;

/** Gives a function that puts everything back as it is now, and says whether it could. */
export function rememberGlobals(): () => boolean {
  const folder = process.cwd();
  const listeners = countListeners();
  const snapshots = new Map([...sharedObjects()].map((object) => [object, snapshotOf(object)]));
  const { ownKeys, deleteProperty, defineProperty } = Reflect;
  const { is } = Object;
  return () => {
    let isRestored = process.cwd() === folder && countListeners() === listeners;
    for (const [object, before] of snapshots) {
      for (const key of ownKeys(object)) if (!before.has(key)) isRestored &&= deleteProperty(object, key);
      for (const [key, old] of before) {
        const found = old && describe(object, key);
        if (!old || (found && is(found.value, old.value) && found.get === old.get)) continue;
        isRestored &&= defineProperty(object, key, old);
      }
      if (!Object.isExtensible(object)) isRestored = false;
    }
    return isRestored;
  };
}

function sharedObjects(): Set<object> {
  const globals = Reflect.ownKeys(globalThis).map((key) => describe(globalThis, key)?.value);
  const iterator = Object.getPrototypeOf([][Symbol.iterator]());
  const hidden = [Object.getPrototypeOf(Uint8Array), iterator, Object.getPrototypeOf(iterator), EventEmitter, Buffer];
  const roots = [
    ...globals,
    ...hidden,
    ...PATCHED.map((name) => require(name)),
    process,
    process.env,
    require.extensions,
  ];
  const objects = [...roots, ...roots.map((root) => root?.prototype)];
  return new Set(objects.filter((each) => each && typeof each !== "string" && Object.isExtensible(each)));
}

function snapshotOf(object: object): Snapshot {
  return new Map(Reflect.ownKeys(object).map((key) => [key, describe(object, key)]));
}

function describe(object: object, key: string | symbol): PropertyDescriptor | undefined {
  const isLazy = object === globalThis && typeof key === "string" && LAZY.test(key);
  // Node keeps the process's own state in these.
  const isState = object === process && (typeof key === "symbol" || key.startsWith("_"));
  return isLazy || isState ? undefined : Object.getOwnPropertyDescriptor(object, key);
}

/** A handler of errors would swallow the next entry point's. */
function countListeners(): number {
  return process.listenerCount("uncaughtException") + process.listenerCount("unhandledRejection");
}
