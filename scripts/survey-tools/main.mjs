import os from "node:os";
import path from "node:path";
import { InvalidArgumentError, Option, program } from "commander";
import { findings, run, SEVERITIES, update } from "./commands.mjs";
import { confirmExamples } from "./examples.mjs";
import { choosePackages } from "./packages.mjs";

const ROOT = path.resolve(import.meta.dirname, "../..");
const ONE_PROJECT = ["--node", "22", "--pkg-manager", "npm"];
const dashes = process.argv.includes("--") ? process.argv.indexOf("--") : process.argv.length;

program.name("scripts/survey").description("Compares pkgtest's verdicts on real packages with the expected ones.");

addCommand("run", run, "test the packages that have no saved result, then compare all (the default)")
  .usage("[options] [packages...] [-- arguments for pkgtest]")
  .addOption(new Option("--rerun <which>", "also test those that have a result").choices(["all", "differing"]))
  .option("--jobs <count>", "packages at a time", positive, os.availableParallelism())
  .option("--time-limit <seconds>", "for each package", positive, 300)
  .option("--pkgtest <file>", "the build to run", (file) => path.resolve(file), path.join(ROOT, "dist/pkgtest.js"));

addCommand("findings", findings, "print the findings of the saved reports").addOption(
  new Option("--severity <level>", "the lowest to print").choices(SEVERITIES).default("note"),
);

addCommand("examples", confirmExamples, "compile the saved examples of changed signatures with plain tsc, both ways");

addCommand("update", update, "make the saved results the expectations").option(
  "--confirmed <kind=how>",
  "how plain tools confirm an error of the one package that is named; may repeat",
  confirmation,
);

try {
  await program.parseAsync(process.argv.slice(0, dashes));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

function addCommand(name, action, description) {
  return program
    .command(name, { isDefault: name === "run" })
    .description(description)
    .argument("[packages...]", "names or kinds from packages.yaml; by default, all")
    .option("--full-matrix", "pkgtest's default matrix, instead of Node 22 with npm")
    .option("--out <folder>", "where results are saved (default: pkgtest-survey in the temporary folder)")
    .option("--expectations <file>", "instead of the committed ones")
    .action(async (words, flags) => {
      process.exitCode = await action(choosePackages(words), optionsFrom(flags));
    });
}

function optionsFrom(flags) {
  const matrix = flags.fullMatrix ? "full-matrix" : "npm";
  const out = path.resolve(flags.out ?? path.join(os.tmpdir(), "pkgtest-survey"), matrix);
  if (out.startsWith(ROOT + path.sep)) {
    throw new Error("Give --out a folder outside the repository, whose own config would apply to runs inside it.");
  }
  return {
    ...flags,
    out,
    expectations: flags.expectations ?? path.join(import.meta.dirname, `expected-${matrix}.yaml`),
    args: [
      "--no-reuse",
      "--parallel",
      "1",
      ...(flags.fullMatrix ? [] : ONE_PROJECT),
      ...process.argv.slice(dashes + 1),
    ],
  };
}

function positive(text) {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 999999.");
}

function confirmation(text, before) {
  const [, kind, how] = text.match(/^([a-z-]+)=(.+)$/) ?? [];
  if (!kind) throw new InvalidArgumentError('Give a kind of finding, "=", and one line.');
  return { ...before, [kind]: how };
}
