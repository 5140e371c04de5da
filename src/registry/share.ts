/** Managers retry what fails. Within this time they get the same failure at once, and the registry is left alone. */
const FAILURE_KEPT_MS = 10_000;

export class Shared<Result> extends Map<string, Promise<Result>> {
  /** Starts the work, unless it is under way or done. */
  once(key: string, work: () => Promise<Result>): Promise<Result> {
    const known = this.get(key);
    if (known) return known;
    const result = work();
    this.set(key, result);
    result.catch(() => setTimeout(() => this.forget(key, result), FAILURE_KEPT_MS).unref());
    return result;
  }

  /** Drops a result that has proved useless, unless another caller has already replaced it. */
  forget(key: string, result: Promise<Result>): void {
    if (this.get(key) === result) this.delete(key);
  }
}
