// A production build for browsers with webpack's defaults.
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { ASSET, isPeer, oneByOne, writeApplication, writeIn } from "./attempts.js";
import type { Bench, Consumer, Outcome } from "./consumer.js";

/** The part of webpack's API that is used here. */
type Webpack = (config: object, done: (error: Error | null, stats: Stats) => void) => void;
interface Stats {
  toJson(options: object): { errors: { message: string; moduleIdentifier?: string }[] };
}

export const webpack: Consumer = {
  name: "webpack",
  title: "webpack",
  conditions: ["webpack", "browser", "module", "production", "import"],
  package: "webpack",
  readsPnp: true,
  isUnlikeNode: true,
  tool: async (version) => ({ packages: { webpack: version }, needsInstall: true }),
  tryEach: oneByOne(build),
};

async function build(specifiers: string[], bench: Bench): Promise<Outcome> {
  const run: Webpack = require(`${bench.tool}/webpack`);
  const entry = writeApplication(specifiers, bench);
  const emptied = writeIn(bench, "empty-loader.cjs", `module.exports = () => 'module.exports = "";';`);
  let resolved: string | undefined;
  const config = {
    mode: "production",
    context: bench.folder,
    entry,
    output: { path: bench.folder, filename: "bundle.js", asyncChunks: false },
    externals: ({ request }: { request: string }, done: (error: null, as?: string) => void) =>
      done(null, isPeer(request, bench) ? "var peer" : undefined),
    module: {
      rules: [
        { test: ASSET, type: "javascript/auto", loader: emptied },
        {
          issuer: entry,
          use({ resource }: { resource: string }): [] {
            resolved ??= resource;
            return [];
          },
        },
      ],
    },
  };
  const stats = await new Promise<Stats>((resolve, reject) =>
    run(config, (error, result) => (error ? reject(error) : resolve(result))),
  );
  const { errors } = stats.toJson({ all: false, errors: true });
  const [first] = errors;
  if (!first) return { resolved, bundle: fs.readFileSync(path.join(bench.folder, "bundle.js")) };
  const error = stripVTControlCharacters(errors.map(({ message }) => message).join("\n\n"));
  const missing = /Can't resolve '(.+?)'|Reading from "(.+?)" is not handled/
    .exec(first.message)
    ?.slice(1)
    .find(Boolean);
  // For a scheme that it does not know, the first line says only that the build failed.
  const reason = error.replace(/^Module build failed: /, "");
  const each = errors.map(
    ({ message }) =>
      stripVTControlCharacters(message)
        .split("\n", 1)[0]
        ?.replace(/ in '.*/, "") ?? "",
  );
  return {
    error: reason,
    errors: each,
    missing,
    resolved,
    at: /\/sandbox\/[^|!?]*$/.exec(first.moduleIdentifier ?? "")?.[0],
  };
}
