// A production build with Vite's defaults.
import fs from "node:fs";
import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { needsIn } from "../shared/needs.js";
import { ASSET, isPeer, oneByOne, writeApplication } from "./attempts.js";
import type { Bench, Consumer, Outcome } from "./consumer.js";

const EXTERNALIZED = /Module "(.+?)" has been externalized for browser compatibility, imported by "(.+?)"/;

export const vite: Consumer = {
  name: "vite",
  title: "Vite",
  conditions: ["browser", "module", "production", "import"],
  package: "vite",
  isUnlikeNode: true,
  tool: async (version) => ({ packages: { vite: version }, needsInstall: true }),
  tryEach: oneByOne(build),
};

async function build(specifiers: string[], bench: Bench): Promise<Outcome> {
  const { build: run }: typeof import("vite") = await import(
    pathToFileURL(`${bench.tool}/vite/dist/node/index.js`).href
  );
  const input = writeApplication(specifiers, bench);
  const warnings: string[] = [];
  const ignore = (): void => {};
  const warn = (text: string): void => void warnings.push(stripVTControlCharacters(text));
  let resolved: string | undefined;
  try {
    const { output } = (await run({
      root: bench.folder,
      configFile: false,
      cacheDir: bench.folder,
      customLogger: {
        info: ignore,
        error: ignore,
        clearScreen: ignore,
        hasErrorLogged: () => false,
        hasWarned: false,
        warn,
        warnOnce: warn,
      },
      plugins: [
        {
          name: "left-to-the-application",
          enforce: "pre",
          async resolveId(id, importer) {
            if (importer !== input && !ASSET.test(id)) return null;
            const found = await this.resolve(id, importer, { skipSelf: true });
            if (importer === input) resolved ??= found?.id;
            return found && ASSET.test(id) ? "\0asset" : found;
          },
          load: (id: string) => (id === "\0asset" ? 'export default "";' : null),
        },
      ],
      build: {
        write: false,
        modulePreload: false,
        rollupOptions: { input, external: (id: string) => isPeer(id, bench) },
      },
    })) as { output: { code?: string }[] };
    // Vite builds a Node built-in into an empty object and only warns, so the application fails once it runs.
    const unguarded = warnings.map((text) => EXTERNALIZED.exec(text)).filter(isUnguarded);
    const [error, missing, at] = unguarded[0] ?? [];
    return error
      ? { error, errors: unguarded.map((found) => found?.[1] ?? ""), missing, at, resolved }
      : { resolved, bundle: output.map(({ code }) => code ?? "").join("") };
  } catch (thrown) {
    const error = stripVTControlCharacters(String((thrown as Error).message)).replace(
      /^Build failed with \d+ errors?:\s*/,
      "",
    );
    const [, missing, at] = /resolve (?:import )?["'](.+?)["'] (?:from|in) "?([^"\s]+)/.exec(error) ?? [];
    return { error, missing, at, resolved };
  }
}

/** Code that asks for a built-in inside a `try` is ready to do without it. */
function isUnguarded(found: RegExpExecArray | null): boolean {
  const [, name = "", file = ""] = found ?? [];
  if (!isBuiltin(name) || !fs.existsSync(file)) return false;
  const source = fs.readFileSync(file, "utf8");
  const needs = [...needsIn(source, "esm"), ...needsIn(source, "commonjs")];
  return needs.some((need) => need.name.replace(/^node:/, "") === name.replace(/^node:/, ""));
}
