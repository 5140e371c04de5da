// `pkgtest clean`.
import { removeWhenFree } from "../../base/atomic.js";
import { confirm } from "../../base/confirm.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { checkOptions } from "../../run/check-options.js";
import { listKept } from "../../run/kept/store.js";
import type { CliContext } from "../context.js";
import type { Flags } from "../flags.js";
import { withEngine } from "./with-engine.js";

const SOMETHING_LEFT = 22;
const REMOVAL_FAILED = 33;

type CleanFlags = Flags & Partial<Record<"check" | "yes" | "force", boolean>>;

interface Item {
  name: string;
  /** Where it is, if its name does not say. */
  folder?: string;
  remove(): Promise<void>;
}

export async function clean(flags: CleanFlags, context: CliContext): Promise<void> {
  const { environment } = context;
  const kept = listKept(environment).map(({ folder, record }) => ({
    name: record ? `${record.id} of ${record.package}, in ${record.cwd}` : folder,
    folder,
    remove: () => removeWhenFree(folder),
  }));
  if (checkOptions({ engine: flags.engine }, environment).engine !== "kubernetes")
    return remove(kept, "No project is kept.", flags, context);
  await withEngine(flags, context, async (engine) =>
    remove(
      [...kept, ...((await engine.leftovers?.()) ?? [])],
      "No project is kept, and no pod is left.",
      flags,
      context,
    ),
  );
}

async function remove(
  items: Item[],
  none: string,
  { check, yes, force }: CleanFlags,
  { print, setExitCode, signal }: CliContext,
): Promise<void> {
  if (items.length === 0) return print(none);
  for (const { name } of items) print(sanitiseLine(name));
  if (check) return setExitCode(SOMETHING_LEFT);
  if (!yes && !force) {
    if (!process.stdin.isTTY) throw new PkgtestError("There is no terminal to ask on.", "Pass --yes to remove them.");
    if (!(await confirm("Remove them?", signal))) return;
  }
  let removed = 0;
  for (const item of items) {
    try {
      await item.remove();
      removed += 1;
    } catch (error) {
      print(sanitiseLine(`Cannot remove ${item.folder ?? item.name}: ${messageOf(error)}`));
      setExitCode(REMOVAL_FAILED);
      if (!force) break;
    }
  }
  print(`Removed ${removed} of ${items.length}.`);
}
