// Finds every exported function, calls it with stock arguments, and then calls the methods of what comes back.
import { memberOf, nameOfCall } from "./code.js";
import { isPublic, keysOf } from "./describe.js";
import type { Ending, Entry, UseJob, UseRecord } from "./protocol.js";
import { STOCK_ARGUMENTS } from "./stock.js";

type Call = UseJob["uses"][number];

export interface Caller {
  load(entry: Entry): Promise<{ module: unknown } | undefined>;
  call(call: Call): Promise<{ ending: Ending; result?: unknown }>;
  record(record: UseRecord): void;
  /** False if a method of that name has hung before. */
  beginMethod(name: string): boolean;
}

export interface Found {
  entry: Entry;
  path: string[];
  isClass: boolean;
  isChanged: boolean;
}

// The work is bounded by counts, and never by time, so that a slow machine makes the same calls.
const MOST_FUNCTIONS = 600;
const CALLS_OF_FUNCTIONS = 3000;
const FEWEST_FOR_EACH = 8;
const MOST_CHANGED_IN_FULL = 40;
const CALLS_OF_METHODS = 2000;
const FOR_EACH_METHOD = 6;
const MOST_MEMBERS = 2000;
const MOST_SUSPECTS_EACH = 3;

/** Those that have changed come first. The whole count is given too, of which they may be a part. */
export async function findFunctions(
  { entries, changed }: NonNullable<UseJob["explore"]>,
  { load }: Caller,
): Promise<{ chosen: Found[]; count: number }> {
  const [found, seen, names] = [[] as Found[], new Set<unknown>(), new Set(changed)];
  for (const entry of entries) {
    const loaded = await load(entry);
    const queue = loaded ? [{ value: loaded.module, path: [] as string[] }] : [];
    for (const { value, path } of queue) {
      // An export that is native code may be an addon's.
      if (seen.has(value) || Object(value) !== value || (path.length > 1 ? isBuiltIn(value) : OF_NODE.has(value)))
        continue;
      seen.add(value);
      if (typeof value === "function") {
        const isChanged = [...path, read(value, "name"), entry.specifier].some((name) => names.has(name as string));
        found.push({ entry, path, isClass: isClass(value, path.at(-1)), isChanged });
      }
      const keys = path.length < (path[0] === "default" ? 3 : 2) ? keysOf(value as object) : [];
      for (const key of keys.filter((each) => each !== "prototype").slice(0, MOST_MEMBERS))
        queue.push({ value: read(value, key), path: [...path, key] });
    }
  }
  const rank = ({ isChanged, path }: Found): number => Number(!isChanged) * 2 + Number(path.length > 1);
  return { chosen: found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_FUNCTIONS), count: found.length };
}

/** `hints` are calls that are known to make sense, whose results are most likely to have methods. */
export function createExplorer(
  all: Found[],
  hints: Call[],
  { call, record, beginMethod }: Caller,
): (place: number) => Promise<void> {
  const share = Math.max(FEWEST_FOR_EACH, Math.floor(CALLS_OF_FUNCTIONS / all.length));
  const methods = new Set<string>();
  let leftForMethods = CALLS_OF_METHODS;

  return async (place) => {
    const { entry: bare, path, isClass: needsNew, isChanged } = all[place] as Found;
    const [name, entry] = [nameOfCall(bare, path), { ...bare, exported: path[0] }];
    const callee = `${needsNew ? "new " : ""}${path.reduce(memberOf, "pkg")}`;
    const lists = STOCK_ARGUMENTS.slice(0, isChanged && place < MOST_CHANGED_IN_FULL ? undefined : share);
    const suspects = new Map<string, UseRecord>();
    let [calls, returned] = [0, false];
    const attempt = async (each: Call): Promise<{ code: string; result: unknown } | undefined> => {
      calls += 1;
      const { ending, result } = await call(each);
      const { name: kind, code = "", message = "" } = ending.thrown ?? {};
      const isSuspect = kind === "ReferenceError" || /MODULE_NOT_FOUND|ENOENT/.test(code);
      if (isSuspect && !suspects.has(message)) suspects.set(message, { suspect: each, ending });
      if (ending.ended !== "returned") return undefined;
      return { code: ending.type?.startsWith("a promise") ? `(await ${each.code})` : each.code, result };
    };

    const known = hints.filter(
      (hint) => hint.name === name && hint.entry?.specifier === entry.specifier && hint.entry.method === entry.method,
    );
    for (const each of [
      ...lists.map((list): Call => ({ kind: "call", name, entry, code: `${callee}(${list})` })),
      ...known,
    ]) {
      const got = await attempt(each);
      returned ||= got !== undefined;
      for (const [key, method] of got ? methodsOf(got.result) : []) {
        // Closures of one function are one method, however many objects have them.
        const source = Function.prototype.toString.call(method);
        if (!got || leftForMethods <= 0 || methods.has(source) || !beginMethod(key)) continue;
        methods.add(source);
        leftForMethods -= FOR_EACH_METHOD;
        const [owner, longer] = key ? [memberOf(got.code, key), `${name}.${key}`] : [got.code, name];
        for (const list of STOCK_ARGUMENTS.slice(0, all.length > 20 ? FOR_EACH_METHOD : FOR_EACH_METHOD * 2))
          await attempt({ kind: "call", name: longer, entry, code: `${owner}(${list})` });
      }
    }
    // What an argument names differs from call to call, and must not crowd out what does not.
    const isOwn = ([message]: [string, unknown]): number => Number(!/ENOENT|Cannot find/.test(message));
    for (const [, suspect] of [...suspects].sort((a, b) => isOwn(b) - isOwn(a)).slice(0, MOST_SUSPECTS_EACH))
      record(suspect);
    record({ explored: name, calls, returned });
  };
}

/** A function that is returned is there too, with no name. */
function methodsOf(value: unknown): [string, unknown][] {
  if (Object(value) !== value) return [];
  try {
    const members = keysOf(value as object)
      .slice(0, MOST_MEMBERS)
      .map((key): [string, unknown] => [key, read(value, key)]);
    const own: [string, unknown] = ["", value];
    return [own, ...members].filter(
      ([key, each]) => typeof each === "function" && (key === "next" || !isBuiltIn(each)) && (!key || isPublic(key)),
    );
  } catch {
    return [];
  }
}

function read(owner: unknown, key: string): unknown {
  try {
    return Reflect.get(owner as object, key);
  } catch {
    return undefined;
  }
}

const OF_NODE = new Set<unknown>([
  globalThis,
  process,
  console,
  Buffer,
  require("node:events"),
  require("node:stream"),
]);
for (const { prototype } of [
  require("node:events"),
  ...["Stream", "Readable", "Writable"].map((name) => require("node:stream")[name]),
])
  for (const { value } of Object.values(Object.getOwnPropertyDescriptors(prototype))) OF_NODE.add(value);

/** A bound function prints as a native one does, and has no name in that text. */
function isBuiltIn(value: unknown): boolean {
  return (
    OF_NODE.has(value) ||
    (typeof value === "function" &&
      /^function \w+\(\) \{ \[native code\] \}$/.test(Function.prototype.toString.call(value)))
  );
}

function isClass(value: object, name = ""): boolean {
  const prototype = read(value, "prototype");
  const hasMethods = Object(prototype) === prototype && keysOf(prototype as object).length > 0;
  return /^class\b/.test(Function.prototype.toString.call(value)) || (hasMethods && /^[A-Z]|^default$|^$/.test(name));
}
