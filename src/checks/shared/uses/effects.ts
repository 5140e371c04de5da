// Stops a call that would leave its process. The sandbox is what makes that harmless: this only keeps it from spoiling
// the calls that follow, and tells that the call's result says nothing.
import Module from "node:module";

const REACHING: [module: string, names: string[]][] = [
  ["child_process", ["spawn", "spawnSync", "exec", "execSync", "execFile", "execFileSync", "fork"]],
  ["dgram", ["createSocket"]],
  ["dns", ["lookup", "resolve"]],
  ["worker_threads", ["Worker"]],
];

export interface Effects {
  /** While a module loads it may do as it likes, except end the process. */
  isWatching: boolean;
  /** How many were stopped so far. */
  count: number;
}

export function stopEffects(): Effects {
  const effects: Effects = { isWatching: false, count: 0 };
  const stop = (owner: object, name: string, always = false): void => {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== "function") return;
    const check = (): void => {
      if (!effects.isWatching && !always) return;
      effects.count += 1;
      throw new Error(`pkgtest stopped a call of ${name}.`);
    };
    const guarded = new Proxy(original, {
      apply(...given) {
        check();
        return Reflect.apply(...given);
      },
      construct(...given) {
        check();
        return Reflect.construct(...given);
      },
    });
    Reflect.set(owner, name, guarded);
  };
  for (const [module, names] of REACHING) for (const name of names) stop(require(`node:${module}`), name);
  const { Socket, Server } = require("node:net");
  stop(Socket.prototype, "connect");
  stop(Server.prototype, "listen");
  stop(globalThis, "fetch");
  stop(process, "chdir");
  for (const name of ["exit", "reallyExit", "abort", "kill", "execve"]) stop(process, name, true);
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (...given: unknown[]): boolean => {
      const done = given.at(-1);
      if (typeof done === "function") process.nextTick(done);
      return true;
    };
  }
  Module.syncBuiltinESMExports();
  return effects;
}

/** Gives a test of whether code made an error itself. V8 and Node make theirs without the global constructors. */
export function watchErrors(): (error: unknown) => boolean {
  const made = new WeakSet<object>();
  const noted = (error: object): object => {
    made.add(error);
    return error;
  };
  const kinds = [TypeError, ReferenceError, RangeError, SyntaxError];
  for (const kind of kinds) {
    const watched = new Proxy(kind, {
      apply: (...given) => noted(Reflect.apply(...given)),
      construct: (...given) => noted(Reflect.construct(...given)),
    });
    Reflect.set(kind.prototype, "constructor", watched);
    Reflect.set(globalThis, kind.name, watched);
  }
  return (error) => made.has(error as object) || !kinds.some((kind) => error instanceof kind);
}
