import os from "node:os";
import { Argument, program } from "commander";
import { MEASURES, REAL_PACKAGES } from "./measures.mjs";

program
  .name("scripts/bench")
  .addArgument(new Argument("[measures...]", "by default, all").choices(Object.keys(MEASURES)))
  .option("--peer <command>", "@hanseltime/pkgtest, built elsewhere")
  .option("--smoker <command>", "midnight-smoker 8, installed elsewhere")
  .option("--linters <commands...>", "publint and `attw --pack`, installed elsewhere; each is given a path")
  .option("--packages <specs...>", "the packages of `real`", REAL_PACKAGES)
  .option(
    "--parts",
    "in `real`, also time runs without calls, and runs of only installs and loads, with and without types",
  )
  .option("--rounds <count>", "timed rounds of each measure", Number)
  .parse();

const engine = process.env.PKGTEST_ENGINE ?? "auto";
console.log(`${os.availableParallelism()} × ${os.cpus()[0]?.model}, Node ${process.version}, engine ${engine}\n`);
for (const name of program.args.length > 0 ? program.args : Object.keys(MEASURES)) {
  for (const row of await MEASURES[name](program.opts())) console.log(`${row.name}: ${describe(row)}`);
}

function describe({ ours, rival, rivalName, megabytes, most, mean, worst, skipped }) {
  if (skipped) return `skipped, since ${skipped}`;
  const verdict = (value) => {
    if (value > most) process.exitCode = 1;
    return value > most ? "MISSED" : "met";
  };
  const targetOf = (ratio) => (most === undefined ? "" : ` (at most ${most.toFixed(2)}×: ${verdict(ratio)})`);
  if (mean !== undefined) return `geometric mean ${mean.toFixed(2)}×${targetOf(mean)}, worst ${worst.toFixed(2)}×`;
  if (megabytes !== undefined) return `${megabytes.toFixed(0)} MB (at most ${most}: ${verdict(megabytes)})`;
  const seconds = (value) => `${value.toPrecision(3)} s`;
  if (rival === undefined) return `${seconds(ours)}${rivalName ? ` (not compared with ${rivalName})` : ""}`;
  const ratio = ours / rival;
  return `${seconds(ours)}, ${rivalName} ${seconds(rival)}, ${ratio.toFixed(2)}×${targetOf(ratio)}`;
}
