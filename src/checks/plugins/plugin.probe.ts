// Loads the package into one version of its host, and feeds that a sample.
import fs from "node:fs";
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import { fieldsOf } from "../shared/thrown.js";
import { watchErrors } from "../shared/uses/effects.js";
import type { PluginHost, PluginJob, PluginRecord, Tried } from "./host.js";
import { PLUGIN_HOSTS } from "./table.js";

const { job, record } = takeJob<PluginJob, PluginRecord>();
const exit = process.exit.bind(process);
const isOnPurpose = watchErrors();

main(PLUGIN_HOSTS.find(({ name }) => name === job.host) as PluginHost)
  .catch((error: Error) => record({ cannotRun: String(error?.message ?? error) }))
  .finally(() => exit(0));

async function main({ name, run }: PluginHost): Promise<void> {
  const folder = fs.mkdtempSync("/tmp/pkgtest-plugin-");
  // The app finds the project's packages, and its tools can write their caches beside them.
  fs.mkdirSync(`${folder}/node_modules`);
  const installed = `${SANDBOX_PATHS.project}/node_modules`;
  for (const each of fs.existsSync(installed)
    ? fs.readdirSync(installed).filter((entry) => !entry.startsWith("."))
    : [])
    fs.symlinkSync(
      `${each === name && job.modules ? job.modules : installed}/${each}`,
      `${folder}/node_modules/${each}`,
    );
  process.chdir(folder);
  if (job.modules) redirect(name, job.modules);
  const home = job.modules ? `${job.modules}/${name}` : packageFolder(name);
  record({ version: JSON.parse(fs.readFileSync(`${home}/package.json`, "utf8")).version });
  const host = await import(name);
  const tried = await import(job.specifier).then(
    (plugin) => run(host.default ?? host, plugin, folder),
    (error: unknown): Tried[] => [{ error }],
  );
  for (const { error, ...rest } of tried.filter((each) => "error" in each)) {
    const thrown = fieldsOf(error);
    fs.writeSync(1, `${thrown.stack ?? thrown.message}\n`);
    record({ ...rest, thrown, isOnPurpose: isOnPurpose(error) });
  }
  record({ passed: tried.flatMap((each) => ("error" in each ? [] : (each.part ?? ""))) });
}

/** The plug-in and its dependencies must get this version too when they ask for the host. */
function redirect(name: string, modules: string): void {
  const from = `${modules}/host.js`;
  const isHost = (specifier: string): boolean => specifier === name || specifier.startsWith(`${name}/`);
  const resolveFilename = Reflect.get(Module, "_resolveFilename");
  const parent = Object.assign(new Module(from), { filename: from, paths: [modules] });
  Reflect.set(Module, "_resolveFilename", (request: string, asker: unknown, ...rest: unknown[]) =>
    isHost(request)
      ? resolveFilename.call(Module, request, parent, false)
      : resolveFilename.call(Module, request, asker, ...rest),
  );
  const parentURL = pathToFileURL(from).href;
  const { registerHooks, register } = Module as unknown as Record<string, ((hooks: unknown) => void) | undefined>;
  type Next = (specifier: string, context: object) => unknown;
  const resolve = (specifier: string, context: object, next: Next): unknown =>
    next(specifier, isHost(specifier) ? { ...context, parentURL } : context);
  const hook = `const name = ${JSON.stringify(name)}, parentURL = ${JSON.stringify(parentURL)};
export const resolve = (specifier, context, next) => next(specifier, (specifier + "/").startsWith(name + "/") ? { ...context, parentURL } : context);`;
  if (registerHooks) registerHooks({ resolve });
  else if (register) register(`data:text/javascript,${encodeURIComponent(hook)}`);
  else throw new Error(`Node ${process.versions.node} cannot be given another version of it.`);
}
