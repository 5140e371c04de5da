import { PkgtestError } from "../base/errors.js";
import { binsOf } from "../model/package-files.js";
import type { Suite } from "../model/suite.js";
import { readBinOutput } from "../observe/bin-output.js";
import { admits } from "../plan/filter.js";

/** The package's bins with the user's arguments. One that the config does not list runs once, with `--help`. */
export const binSuite: Suite = {
  name: "bin",
  async plan({ project: { entry }, packed, binTestNames }) {
    if (!entry.binTests) return undefined;
    const listed = new Map(Object.entries(entry.binTests));
    const { manifest } = packed;
    const files = binsOf(manifest, packed.files);
    const bins = [...files.keys()];
    const unknown = [...listed.keys(), ...(binTestNames ?? [])].find((bin) => !bins.includes(bin));
    if (bins.length === 0 || unknown !== undefined) {
      throw new PkgtestError(
        `There are bin tests${unknown ? ` for "${unknown}"` : ""}, but ${manifest.name} declares ${bins.length > 0 ? `only ${bins.join(", ")}` : "no bin"}.`,
        'Correct "bin" in package.json, or "binTests" in the config.',
      );
    }
    return {
      async *run(sandbox) {
        for (const bin of bins.filter((each) => admits(each, binTestNames))) {
          const cases = listed.get(bin);
          for (const { args, env } of cases?.length ? cases : [{ args: "--help" }]) {
            const name = `${bin} ${args}`.trim();
            // `args` is shell text by contract. The bin's name is the package's text, and stays an argument.
            const argv = ["sh", "-c", `"$@" ${args}`, "sh", ...sandbox.binCommand(bin)];
            const selectedBy = ["--test-type", "bin", "--bin", bin];
            const result = await sandbox.run({ label: `bin ${name}`, argv, env, selectedBy, observe: readBinOutput });
            yield { ...result, name, subject: { id: bin, role: "bin", file: files.get(bin), field: "bin" } };
          }
        }
      },
    };
  },
};
