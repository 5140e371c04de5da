/** Managers retry what fails. Within this time they get the same failure at once, and the registry is left alone. */
const FAILURE_KEPT_MS = 10_000;

export interface Shared<Result> {
  /** Starts the work, unless it is under way or done. */
  get(key: string, work: () => Promise<Result>): Promise<Result>;
  has(key: string): boolean;
  /** Drops a result that has proved useless, unless another caller has already replaced it. */
  forget(key: string, result: Promise<Result>): void;
}

export function share<Result>(): Shared<Result> {
  const results = new Map<string, Promise<Result>>();
  const forget = (key: string, result: Promise<Result>): void => {
    if (results.get(key) === result) results.delete(key);
  };
  return {
    forget,
    has: (key) => results.has(key),
    get(key, work) {
      const known = results.get(key);
      if (known) return known;
      const result = work();
      results.set(key, result);
      result.catch(() => setTimeout(forget, FAILURE_KEPT_MS, key, result).unref());
      return result;
    },
  };
}
