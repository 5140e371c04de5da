// Fixes the clock, the random numbers and the timers, so that a call gives the same on every run and takes no time.
import crypto from "node:crypto";
import Module from "node:module";
import os from "node:os";
import { promisify } from "node:util";

const START = Date.UTC(2024, 0, 15, 12);
const NEVER = 2 ** 31 - 1;

export interface Steady {
  /** Starts a call. Another seed gives another time, other random numbers and another process id. */
  begin(seed: number): void;
  /** Runs the timer that is due next, if the call has set one. */
  runTimer(): boolean;
  /** Drops the call's timers. */
  end(): void;
}

export function makeSteady(): Steady {
  let [state, now] = [1, START];
  let timers: { timer: NodeJS.Timeout; at: number; every?: number; run(): void }[] | undefined;
  const random = (): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  // It moves, since code may wait for it in a loop.
  const tick = (): number => ++now;
  fixRandom(random);
  fixClock(tick);
  Reflect.set(os, "hostname", () => "sandbox");

  const { setTimeout: real, clearTimeout: clear } = globalThis;
  for (const name of ["setTimeout", "setInterval"] as const) {
    const original = globalThis[name];
    const virtual = (run: (...given: unknown[]) => void, delay?: number, ...given: unknown[]): NodeJS.Timeout => {
      if (!timers) return original(run, delay, ...given);
      // A real one that never fires, for its methods and for clearTimeout.
      const timer = real(run, NEVER);
      const wait = Number(delay) || 1;
      timers.push({
        timer,
        at: now + wait,
        every: name === "setInterval" ? wait : undefined,
        run: () => run(...given),
      });
      return timer;
    };
    const promised = (delay: number, value: unknown): Promise<unknown> =>
      new Promise((done) => virtual(done, delay, value));
    Reflect.set(globalThis, name, Object.assign(virtual, { [promisify.custom]: promised }));
  }
  Module.syncBuiltinESMExports();

  return {
    begin(seed) {
      // Every part of the date and the time differs from seed to seed.
      [state, now, timers] = [Math.imul(seed, 2_654_435_761) >>> 0, START + seed * 35_035_261_001, []];
      Reflect.defineProperty(process, "pid", { value: 1000 + seed, configurable: true });
    },
    runTimer() {
      const [next] = (timers ?? [])
        .filter(({ timer }) => !Reflect.get(timer, "_destroyed"))
        .sort((a, b) => a.at - b.at);
      if (!next) return false;
      now = Math.max(now, next.at);
      if (next.every === undefined) clear(next.timer);
      else next.at += next.every;
      next.run();
      return true;
    },
    end() {
      for (const { timer } of timers ?? []) clear(timer);
      timers = undefined;
    },
  };
}

function fixClock(tick: () => number): void {
  const Real = Date;
  Real.now = tick;
  globalThis.Date = new Proxy(Real, {
    apply: () => new Real(tick()).toString(),
    construct: (target, given, made) => Reflect.construct(target, given.length > 0 ? given : [tick()], made),
  });
  Reflect.set(Real.prototype, "constructor", globalThis.Date);
  Reflect.defineProperty(performance, "now", { value: () => tick() - START, configurable: true, writable: true });
}

function fixRandom(random: () => number): void {
  const fill = <View extends ArrayBufferView>(view: View): View => {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let index = 0; index < bytes.length; index++) bytes[index] = random() * 256;
    return view;
  };
  const uuid = (): string =>
    "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => Math.floor(random() * 16).toString(16));
  const { randomBytes } = crypto;
  Math.random = random;
  Object.assign(crypto, {
    randomUUID: uuid,
    randomBytes: (size: number, done?: () => void) => (done ? randomBytes(size, done) : fill(randomBytes(size))),
  });
  Object.assign(crypto.webcrypto, { getRandomValues: fill, randomUUID: uuid });
}
