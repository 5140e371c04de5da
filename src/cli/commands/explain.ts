import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { PkgtestError } from "../../base/errors.js";
import { nearest } from "../../base/nearest.js";
import { ownFile } from "../../base/own-files.js";
import type { CliContext } from "../context.js";
import { table } from "../table.js";

export function register(program: Command, { print }: CliContext): void {
  program
    .command("explain")
    .description("say what a kind of finding means, with an example and its fix")
    .argument("[kind]", "such as missing-file; without one, list the kinds")
    .action(async (given: string | undefined) => {
      const { TITLES } = await import("../../checks/index.js");
      const kinds = Object.keys(TITLES).sort();
      const rows = kinds.map((kind) => [kind, TITLES[kind] ?? ""]);
      if (given === undefined) return print(table(rows, 2).join("\n"));
      const wanted = given.trim().toLowerCase();
      const kind = kinds.find((each) => each === wanted || TITLES[each]?.toLowerCase() === wanted);
      const page = kind && readFileSync(ownFile(`docs/findings/${kind}.md`), "utf8");
      if (page)
        return print((await import("../page.js")).forTerminal(page, Math.min(process.stdout.columns || 80, 100)));
      const near = nearest(wanted, kinds);
      throw new PkgtestError(
        `There is no kind of finding called "${given}".${near ? ` Did you mean "${near}"?` : ""}`,
        '"pkgtest explain" lists the kinds.',
      );
    });
}
