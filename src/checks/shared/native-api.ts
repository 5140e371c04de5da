// TypeScript 7's API, inside a probe.
import fs from "node:fs";
import type * as Api from "typescript/sync";

export type Ts = typeof Api;

export interface NativePaths {
  /** The folder of TypeScript's package. */
  api: string;
  /** Its native program. */
  compiler: string;
}

export interface NativeApi {
  ts: Ts;
  /** Asks many things in one message. */
  batch<Result>(requests: Api.APIRequestGenerator<Result>[]): Result[];
  /** A program of one file with this text. */
  open(file: string, text: string, compilerOptions: object): Api.Program;
  /** Frees the memory of every program so far. */
  closeAll(): void;
}

export async function startNativeApi(
  paths: NativePaths,
  fileSystem?: Api.ClientSpawnOptions["fs"],
): Promise<NativeApi> {
  const ts: Ts = await import(`${paths.api}/dist/api/sync/api.js`);
  const api = new ts.API({ tsserverPath: paths.compiler, cwd: "/", fs: fileSystem });
  const snapshots: Api.Snapshot[] = [];
  return {
    ts,
    batch: (requests) => (requests.length > 0 ? api.batch(...requests) : []),
    open(file, text, compilerOptions) {
      const config = `${file}.json`;
      fs.writeFileSync(file, text);
      fs.writeFileSync(config, JSON.stringify({ compilerOptions, files: [file] }));
      const snapshot = api.createSnapshot({ openProjects: [config] });
      snapshots.push(snapshot);
      const project = snapshot.getConfiguredProject(config);
      if (!project) throw new Error(`TypeScript could not open ${config}.`);
      return project.program;
    },
    closeAll() {
      for (const snapshot of snapshots.splice(0)) snapshot.dispose();
    },
  };
}
