import semver from "semver";
import type { RunnerName } from "../model/names.js";
import type { ProjectSpec } from "../model/project.js";
import { PNP_HOOKS } from "../model/sandbox-paths.js";
import type { ProjectSandbox, Step } from "../model/suite.js";

export interface RunnerContext {
  project: ProjectSpec;
  /** Exact versions, by package. */
  tools: Record<string, string>;
  tsconfigPath: string;
  /** The compiler has checked the types, and found that each file can be transpiled alone. */
  transpileOnly: boolean;
  sandbox: ProjectSandbox;
}

interface Runner {
  /** It is given the compiler's output, or checks types itself: either way a type error fails the test. */
  typed: boolean;
  /** Why it cannot work in this project, whatever the package. */
  cannotRun?(context: Pick<RunnerContext, "project" | "tools">): string | undefined;
  step(file: { source: string; compiled: string }, context: RunnerContext): Omit<Step, "label">;
}

// Each starts Node directly, since a manager's wrapper would take longer than most tests.
export const RUNNERS: Record<RunnerName, Runner> = {
  node: {
    typed: true,
    step: ({ compiled }) => ({ argv: ["node", compiled], withResolution: true }),
  },
  tsx: {
    typed: false,
    step({ source }, { project, tools, tsconfigPath, sandbox }) {
      const hasImportHook =
        semver.satisfies(project.node, "^18.19 || >=20.6") && semver.gte(tools.tsx ?? "0.0.0", "4.0.0");
      const env = { TSX_TSCONFIG_PATH: tsconfigPath };
      return hasImportHook
        ? { argv: ["node", "--import", "tsx", source], env, withResolution: true }
        : { argv: [...sandbox.binCommand("tsx"), source], env };
    },
  },
  "ts-node": {
    typed: true,
    cannotRun: ({ tools }) =>
      isNativeCompiler(tools) ? `ts-node cannot use TypeScript ${tools.typescript}` : undefined,
    step({ source }, { project, tsconfigPath, transpileOnly }) {
      const env = { TS_NODE_PROJECT: tsconfigPath, ...(transpileOnly ? { TS_NODE_TRANSPILE_ONLY: "true" } : {}) };
      const hook = isEsm(source, project)
        ? ["--no-warnings", "--loader", "ts-node/esm"]
        : ["--require", "ts-node/register"];
      if (project.layout !== "pnp") return { argv: ["node", ...hook, source], env };
      // PnP's loader comes before ts-node's, for that to be found, and again after it, which would resolve on its own.
      if (isEsm(source, project))
        return { argv: ["node", ...hook, ...PNP_HOOKS.import.split(" "), source], env, withResolution: true };
      // Here it is left out: it would take the file away from ts-node's require hook.
      return { argv: ["node", ...hook, source], env, withResolution: "require" };
    },
  },
  bun: {
    typed: false,
    cannotRun: ({ project }) => (project.layout === "pnp" ? "Bun cannot resolve packages through Yarn PnP" : undefined),
    step: ({ source }) => ({ argv: ["bun", "--no-install", source] }),
  },
};

function isEsm(source: string, { moduleType }: ProjectSpec): boolean {
  return /\.m[jt]s$/.test(source) || (moduleType === "esm" && !/\.c[jt]s$/.test(source));
}

export function isNativeCompiler({ typescript }: Record<string, string>): boolean {
  return typescript !== undefined && semver.major(typescript) >= 7;
}
