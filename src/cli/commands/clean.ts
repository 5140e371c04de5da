import type { Command } from "commander";
import { removeWhenFree } from "../../base/atomic.js";
import { confirm } from "../../base/confirm.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { CliContext } from "../context.js";

const SOMETHING_LEFT = 22;
const REMOVAL_FAILED = 33;

export function register(program: Command, context: CliContext): void {
  defineClean(program.command("clean"), context);
}

export function defineClean(command: Command, { environment, print, setExitCode, signal }: CliContext): void {
  command
    .description("remove the projects that --preserve kept")
    .option("--check", `remove nothing, and exit with ${SOMETHING_LEFT} if there are any`)
    .option("-y, --yes", "do not ask")
    .option("-f, --force", "do not ask, and go on after one that cannot be removed")
    .action(async ({ check, yes, force }: Record<string, boolean | undefined>) => {
      const kept = (await import("../../run/kept/store.js")).listKept(environment);
      if (kept.length === 0) return print("No project is kept.");
      for (const { folder, record } of kept)
        print(sanitiseLine(record ? `${record.id} of ${record.package}, in ${record.cwd}` : folder));
      if (check) return setExitCode(SOMETHING_LEFT);
      if (!yes && !force) {
        if (!process.stdin.isTTY)
          throw new PkgtestError("There is no terminal to ask on.", "Pass --yes to remove them.");
        if (!(await confirm("Remove them?", signal))) return;
      }
      let removed = 0;
      for (const { folder } of kept) {
        try {
          await removeWhenFree(folder);
          removed += 1;
        } catch (error) {
          print(sanitiseLine(`Cannot remove ${folder}: ${messageOf(error)}`));
          setExitCode(REMOVAL_FAILED);
          if (!force) break;
        }
      }
      print(`Removed ${removed} of ${kept.length}.`);
    });
}
