import path from "node:path";
import { formatSize, MB } from "../../base/units.js";
import type { Limits } from "../../model/config.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Sandbox } from "../../sandbox/sandbox.js";

const MOST_FILES = 200;
const LONGEST_FILE = 8 * MB;

/** Copies out the `.log` files that a command's output names, as text and within `sandbox.limits.copyOut`. */
export class NamedLogs {
  readonly #sandbox: Sandbox;
  readonly #limit: number;
  #bytes = 0;
  #files = 0;

  constructor(sandbox: Sandbox, { copyOut }: Limits) {
    this.#sandbox = sandbox;
    this.#limit = copyOut;
  }

  /** `cut` is set, and says why, where the file was not copied whole. */
  async *read(output: string): AsyncIterable<{ name: string; text: string; cut?: string }> {
    const words = output.split(/[\s"'`()<>[\],;=]+/).map((word) => word.replace(/^file:\/\/|[.:]$/g, ""));
    for (const name of new Set(words.filter((word) => word.endsWith(".log") && word.length < 1024))) {
      if (this.#files >= MOST_FILES) return;
      const room = Math.min(LONGEST_FILE, this.#limit - this.#bytes);
      const bytes = await this.#sandbox.readFile(path.posix.resolve(SANDBOX_PATHS.project, name), room + 1);
      this.#files += 1;
      if (!bytes) continue;
      this.#bytes += Math.min(room, bytes.length);
      const why =
        room < LONGEST_FILE
          ? `sandbox.limits.copyOut is ${formatSize(this.#limit)}`
          : `a log keeps its first ${formatSize(room)}`;
      yield {
        name: path.posix.basename(name),
        text: bytes.subarray(0, room).toString(),
        cut: bytes.length > room ? why : undefined,
      };
    }
  }
}
