import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { addReporterFlags } from "../flags.js";

interface Flags {
  reporter?: string[];
  outputFile?: string[];
  timings?: boolean;
}

export function register(program: Command, { environment, setExitCode }: CliContext): void {
  const command = program
    .command("merge")
    .description("join the JSON reports of a sharded run, and diagnose across the whole matrix")
    .argument("<reports...>", "the JSON report of every shard");
  addReporterFlags(command).action(
    async (files: string[], { reporter = [], outputFile = [], timings = false }: Flags) => {
      const { mergeFiles } = await import("../../merge/merge-files.js");
      const { stdout, stderr } = process;
      const options = { reporters: reporter, outputFiles: outputFile, environment, stdout, stderr, timings };
      setExitCode((await mergeFiles(files, { ...options, debug: false })).exitCode);
    },
  );
}
