// What consumers share inside the sandbox.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { MB } from "../../base/units.js";
import type { Bench, Outcome } from "./consumer.js";

/** A stylesheet, a picture or a component takes a loader that the application brings. */
export const ASSET =
  /\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|woff2?|ttf|eot|otf|html|vue|svelte|astro|wasm|glsl|txt|md)$|\?(raw|url|inline|worker|module|init)\b/;

const MOST_ALONE = 20;

/** Tries the first specifiers one by one and the rest together, halving a group that fails until its culprits show. */
export function oneByOne(attempt: (specifiers: string[], bench: Bench) => Promise<Outcome>) {
  const together = async (specifiers: string[], bench: Bench): Promise<Outcome[]> => {
    const outcome = await attempt(specifiers, bench);
    if (specifiers.length === 1) return [outcome];
    if (outcome.error === undefined) return specifiers.map(() => ({}));
    const half = Math.ceil(specifiers.length / 2);
    return [...(await together(specifiers.slice(0, half), bench)), ...(await together(specifiers.slice(half), bench))];
  };
  return async (specifiers: string[], bench: Bench): Promise<Outcome[]> => {
    const outcomes: Outcome[] = [];
    for (const specifier of specifiers.slice(0, MOST_ALONE)) outcomes.push(await attempt([specifier], bench));
    const rest = specifiers.slice(MOST_ALONE);
    return rest.length > 0 ? [...outcomes, ...(await together(rest, bench))] : outcomes;
  };
}

export function writeIn({ folder }: Bench, name: string, contents: string | Uint8Array): string {
  const file = path.join(folder, name);
  fs.writeFileSync(file, contents);
  return file;
}

/** An application that uses all of each module, so that no bundler can leave any of it out. */
export function writeApplication(specifiers: string[], bench: Bench): string {
  const lines = specifiers.map(
    (specifier, index) =>
      `import * as _${index} from ${JSON.stringify(specifier)};\nglobalThis._${index} = _${index};\n`,
  );
  // Not .mjs, in which webpack would hold a package's CommonJS to stricter rules than in most applications.
  return writeIn(bench, "application.js", lines.join(""));
}

/** A module that only imports others. `import()` of one of those would call an export that is named `then`. */
export function writeImports(name: string, specifiers: string[], bench: Bench): string {
  return writeIn(bench, name, specifiers.map((specifier) => `import ${JSON.stringify(specifier)};\n`).join(""));
}

export function isPeer(request: string, { peers }: Bench): boolean {
  return peers.some((name) => request === name || request.startsWith(`${name}/`));
}

export interface Ending {
  hasPassed: boolean;
  output: string;
}

/** Runs a tool with a home of its own, so that it neither reads the decoy credentials nor leaves files in theirs. */
export function start(
  argv: string[],
  bench: Bench,
  env: Record<string, string> = {},
  timeoutMs = bench.timeoutMs,
): Ending {
  const [program = "", ...args] = argv;
  const { status, signal, stdout, stderr, error } = spawnSync(program, args, {
    cwd: bench.folder,
    env: { ...process.env, ...homeOf(bench), NO_COLOR: "1", ...env },
    encoding: "utf8",
    timeout: timeoutMs,
    killSignal: "SIGKILL",
    maxBuffer: 16 * MB,
  });
  const isLate = (error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT";
  const ending = isLate
    ? `It had not loaded after ${timeoutMs} ms.`
    : (error?.message ?? (signal && `It ended with ${signal}.`));
  const output = stripVTControlCharacters([stdout, stderr, ending].filter(Boolean).join("\n")).trim();
  return { hasPassed: status === 0, output: output || `It exited with ${status}.` };
}

export function homeOf({ folder }: Bench): Record<string, string> {
  return { HOME: folder, TMPDIR: folder, XDG_CACHE_HOME: folder, XDG_CONFIG_HOME: folder };
}

/** The first file of an installed package that a stack trace names. */
export function packageFileIn(text: string): string | undefined {
  return /\/sandbox\/[^\s():]*\/node_modules\/[^\s():]+/.exec(text)?.[0];
}

/** Imports modules in a runtime that reads node_modules itself. `command` is given the file to run. */
export function importIn(command: (file: string, bench: Bench) => string[], env: Record<string, string>) {
  return oneByOne(async (specifiers, bench) => {
    const mark = writeIn(bench, "loaded", "");
    const file = writeIn(
      bench,
      "load.mjs",
      `import { writeFileSync } from "node:fs";
import process from "node:process";
const { exit } = process;
await import(${JSON.stringify(writeImports("imports.mjs", specifiers, bench))});
writeFileSync(${JSON.stringify(mark)}, import.meta.resolve(${JSON.stringify(specifiers[0])}));
exit(0);
`,
    );
    const { output } = start(command(file, bench), bench, env);
    const resolved = fs.readFileSync(mark, "utf8");
    return resolved ? { resolved } : { error: output, at: packageFileIn(output) };
  });
}
