import semver from "semver";
import type { TypeScriptTransform } from "../model/config.js";
import type { ModuleType } from "../model/names.js";

export interface Tsconfig {
  compilerOptions: Record<string, unknown> & { outDir: string; rootDir: string };
  [key: string]: unknown;
}

/** `typescript` is the compiler's version, where one is installed. */
export function tsconfigFor(
  moduleType: ModuleType,
  typescript = "5.0.0",
  config: TypeScriptTransform["config"] = {},
): Tsconfig {
  const chosen = config.compilerOptions ?? {};
  return {
    include: ["src/**/*"],
    ...config,
    compilerOptions: {
      target: semver.gte(typescript, "4.7.0") ? "es2022" : "es2020",
      strict: true,
      esModuleInterop: true,
      sourceMap: true,
      types: ["node"],
      rootDir: "src",
      outDir: moduleType === "esm" ? "dist/esm" : "dist/cjs",
      ...moduleOptions(moduleType, typescript, chosen),
      ...(semver.major(typescript) === 6 ? { ignoreDeprecations: "6.0" } : {}),
      ...chosen,
    },
  };
}

/** Node's own rules where the compiler has them. Where the user set one of the pair, the other goes with it. */
function moduleOptions(
  moduleType: ModuleType,
  typescript: string,
  chosen: Record<string, unknown>,
): Record<string, string> {
  const [module, resolution] = [chosen.module, chosen.moduleResolution].map(
    (value) => value && String(value).toLowerCase(),
  );
  const followsNode = (value: unknown): value is string => /^node(1[6-9]|2\d|next)$/.test(String(value));
  if (followsNode(module)) return {};
  if (followsNode(resolution)) return { module: resolution };
  if (!module && !resolution && semver.gte(typescript, "4.7.0"))
    return { module: "nodenext", moduleResolution: "nodenext" };
  return {
    module: moduleType === "esm" ? "esnext" : "commonjs",
    moduleResolution: semver.major(typescript) >= 6 ? "bundler" : "node",
  };
}
