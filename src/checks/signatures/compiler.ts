// TypeScript 7's API, as the probe uses it.
import fs from "node:fs";
import type * as Api from "typescript/sync";
import type { SignaturesJob } from "./protocol.js";

export type Ts = typeof Api;

export interface Compiler {
  ts: Ts;
  /** A program of one file with this text. */
  open(file: string, text: string): Api.Program;
}

export async function startCompiler({ api: folder, compiler, typeRoot }: SignaturesJob): Promise<Compiler> {
  const ts: Ts = await import(`${folder}/dist/api/sync/api.js`);
  const api = new ts.API({ tsserverPath: compiler, cwd: "/" });
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "preserve",
    target: "esnext",
    jsx: "preserve",
    types: ["node"],
    typeRoots: typeRoot && [typeRoot],
  };
  return {
    ts,
    open(file, text) {
      const config = `${file}.json`;
      fs.writeFileSync(file, text);
      fs.writeFileSync(config, JSON.stringify({ compilerOptions, files: [file] }));
      const project = api.createSnapshot({ openProjects: [config] }).getConfiguredProject(config);
      if (!project) throw new Error(`TypeScript could not open ${config}.`);
      return project.program;
    },
  };
}
