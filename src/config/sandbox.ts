import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import type { SandboxConfig } from "../model/config.js";
import type { Merged } from "./defaults.js";
import { NO_NETWORK } from "./defaults.js";
import type { MiseEnv } from "./mise/env.js";
import { looksSecret, secretsInFile } from "./secrets.js";

export function resolveSandbox(
  sandbox: Merged["sandbox"],
  mise: Pick<MiseEnv, "variables" | "path"> | undefined,
  { variables }: Environment,
  notice: (message: string) => void,
): SandboxConfig {
  const passed = (sandbox.passEnv ?? []).flatMap((name) => {
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value === undefined) notice(`passEnv names ${name}, which is not set.`);
    return value === undefined ? [] : [[name, value] as const];
  });
  const files = (sandbox.passFiles ?? []).filter((file) => {
    if (!fs.existsSync(file)) notice(`passFiles names ${file}, which does not exist.`);
    return fs.existsSync(file);
  });
  const passFiles = files.filter((file) => !isNpmrc(file));
  const fromMise = [...(mise?.variables ?? [])];
  const secrets = [
    ...passed.map(([, value]) => value),
    ...fromMise.filter(([, { isSecret }]) => isSecret).map(([, { value }]) => value),
    ...Object.entries(sandbox.env ?? {}).flatMap(([name, value]) => (looksSecret(name, value) ? [value] : [])),
    ...passFiles.flatMap(secretsInFile),
  ];
  return {
    image: sandbox.image,
    imageMirror: sandbox.imageMirror,
    setup: sandbox.setup ?? [],
    python: sandbox.python,
    env: {
      ...Object.fromEntries(fromMise.map(([name, { value }]) => [name, value])),
      ...Object.fromEntries(passed),
      ...sandbox.env,
    },
    path: mise?.path ?? [],
    secrets: [...new Set(secrets)].filter(Boolean),
    passFiles,
    npmrcFiles: files.filter(isNpmrc),
    ports: sandbox.ports ?? [],
    network: { ...NO_NETWORK, ...sandbox.network },
    limits: sandbox.limits,
  };
}

export function isNpmrc(file: string): boolean {
  return /(^|\.)npmrc$/.test(path.basename(file));
}
