// What the hook in a watched process tells the host.
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";

export const NOTES_FILE = `${SANDBOX_PATHS.managerData}/results/watched.jsonl`;

export type Note =
  /** An entry point begins to load, or with an empty one, has loaded. */
  | { during: string }
  /** `frames` are `path:line`, from the code that did it to the module whose loading led there. */
  | { type: "file" | "host" | "program" | "variable"; target: string; frames: string[] };
