// The compiler, with the settings of the consumer whose lines are tried.
import type { Program } from "typescript/sync";
import { startNativeApi, type Ts } from "../shared/native-api.js";
import type { SignaturesJob } from "./protocol.js";

export type { Ts };

export interface Compiler {
  ts: Ts;
  /** A program of one file with this text. */
  open(file: string, text: string): Program;
}

export async function startCompiler(job: SignaturesJob): Promise<Compiler> {
  const { ts, open } = await startNativeApi(job);
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "preserve",
    target: "esnext",
    jsx: "preserve",
    types: ["node"],
    typeRoots: job.typeRoot && [job.typeRoot],
  };
  return { ts, open: (file, text) => open(file, text, options) };
}
