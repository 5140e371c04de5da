// Rollup and Vite, which take the same kind of plug-in and are given the same small app.
import fs from "node:fs";
import { isNamedFor, type PluginHost, tryFactory } from "./host.js";

const APP = {
  "package.json": '{ "name": "app", "version": "1.0.0", "type": "module" }',
  "index.html":
    '<!doctype html><html><head><title>App</title></head><body><script type="module" src="/main.js"></script></body></html>',
  "main.js":
    'import greet, { Counter } from "./greet.js";\nconsole.log(greet("a"), new Counter());\nimport("./later.js").then(console.log);\n',
  "greet.js":
    'export class Counter { add(...all) { return all.length; } }\nexport default (name = "b") => "Hello, " + name;\n',
  "later.js": "export const later = async () => [1, 2].map((each) => each * 2);\n",
};

interface Rollup {
  rollup(options: object): Promise<{ generate(options: object): Promise<unknown> }>;
}

export const rollup: PluginHost = {
  name: "rollup",
  title: "Rollup",
  supported: ">=1",
  claims: (manifest) => isNamedFor("rollup", manifest),
  run: (host, module, folder) =>
    tryFactory(inApp(folder, module), async (plugins) => {
      const bundle = await (host as Rollup).rollup({
        input: `${folder}/main.js`,
        plugins: plugins.flat(),
        onwarn() {},
      });
      return bundle.generate({ format: "es", dir: `${folder}/dist`, sourcemap: true });
    }),
};

export const vite: PluginHost = {
  name: "vite",
  title: "Vite",
  supported: ">=2",
  claims: (manifest) => isNamedFor("vite", manifest),
  run: (host, module, folder) =>
    tryFactory(inApp(folder, module), (plugins) =>
      (host as { build(config: object): Promise<unknown> }).build({
        root: folder,
        configFile: false,
        logLevel: "silent",
        plugins,
      }),
    ),
};

/** A plug-in may read the app as soon as it is made. */
function inApp<Module>(folder: string, module: Module): Module {
  for (const [file, text] of Object.entries(APP)) fs.writeFileSync(`${folder}/${file}`, text);
  return module;
}
