/** Starts the work once for each key, and gives every later caller the same promise. */
export function memoize<Args extends unknown[], Result>(
  keyOf: (...args: Args) => string,
  work: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  const started = new Map<string, Promise<Result>>();
  return (...args) => {
    const key = keyOf(...args);
    const promise = started.get(key) ?? work(...args);
    started.set(key, promise);
    return promise;
  };
}

/** Works something out once for each object, which must not change afterwards. */
export function oncePer<Key extends object, Result>(work: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as Result;
  };
}
