import type { Command } from "commander";
import { PkgtestError } from "../../base/errors.js";
import { ownFile } from "../../base/own-files.js";
import type { CliContext } from "../context.js";

export function register(program: Command, { print }: CliContext): void {
  program
    .command("explain")
    .description("say what a kind of finding means, with an example and its fix")
    .argument("[kind]", "such as missing-file; without one, list the kinds")
    .action(async (given: string | undefined) => {
      const [{ TITLES }, { nearest }, { table }, { readFile }] = await Promise.all([
        import("../../checks/index.js"),
        import("../../base/nearest.js"),
        import("../table.js"),
        import("node:fs/promises"),
      ]);
      const kinds = Object.keys(TITLES).sort();
      if (given === undefined)
        return print(
          table(
            kinds.map((kind) => [kind, TITLES[kind] ?? ""]),
            2,
          ).join("\n"),
        );
      const wanted = given.trim().toLowerCase();
      const kind = kinds.find((each) => each === wanted || TITLES[each]?.toLowerCase() === wanted);
      if (kind)
        return print(
          (await readFile(ownFile(`docs/findings/${kind}.md`), "utf8")).replace(/^<!--.*-->\n+/gm, "").trimEnd(),
        );
      const near = nearest(wanted, kinds);
      throw new PkgtestError(
        `There is no kind of finding called "${given}".${near ? ` Did you mean "${near}"?` : ""}`,
        '"pkgtest explain" lists the kinds.',
      );
    });
}
