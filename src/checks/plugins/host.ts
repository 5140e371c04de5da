// What one program that takes plug-ins has to say for itself. `claims` runs on the host, and `run` in the sandbox.
import type { Manifest } from "../../model/package.js";
import type { Thrown } from "../shared/thrown.js";

export interface PluginHost {
  /** Its package on npm. */
  name: string;
  title: string;
  /** The versions whose API `run` knows. */
  supported: string;
  claims(manifest: Manifest): boolean;
  /** One result for each part of the plug-in. `host` and `plugin` are the two modules. It throws if the host does not work alone. */
  run(host: unknown, plugin: Record<string, unknown>, folder: string): Promise<Tried[]>;
}

export interface Tried {
  /** A rule's name, where the plug-in has parts. */
  part?: string;
  /** Absent if it worked. */
  error?: unknown;
  /** It threw while it was being made, with no options. */
  isAtSetUp?: boolean;
  /** The shortest input that shows it. */
  input?: string;
}

export interface PluginJob {
  host: string;
  specifier: string;
  /** The folder that holds the host. By default it is the project's own. */
  modules?: string;
}

export type PluginRecord =
  | { version: string }
  | { cannotRun: string }
  | { passed: string[] }
  | (Omit<Tried, "error"> & { thrown: Thrown; isOnPurpose: boolean });

/** By its name, or by a keyword together with a peer range. */
export function isNamedFor(host: string, { name, keywords, peerDependencies }: Manifest): boolean {
  const hasKeyword = Array.isArray(keywords) && keywords.includes(`${host}-plugin`);
  return (
    new RegExp(`(^|/)${host}-plugin(-|$)|^@${host}(js)?/plugin-`).test(name) ||
    (hasKeyword && host in Object(peerDependencies))
  );
}

/** Makes the plug-in as a config would: with the default export, or else with the one function that is exported. */
async function made(module: Record<string, unknown>): Promise<{ plugin: unknown } | Tried | undefined> {
  const functions = [...new Set(Object.values(module).filter((each) => typeof each === "function"))];
  const factory = [module.default, Object(module.default).default, functions.length === 1 && functions[0]].find(
    (each) => typeof each === "function",
  );
  if (typeof factory !== "function") return undefined;
  try {
    return { plugin: await factory() };
  } catch (error) {
    // Some need an object of options, and none of its keys.
    return Promise.resolve()
      .then(() => factory({}))
      .then(
        (plugin) => ({ plugin }),
        () => ({ error, isAtSetUp: true }),
      );
  }
}

/** `attempt` gives the host these plug-ins. */
export async function tryFactory(
  module: Record<string, unknown>,
  attempt: (plugins: unknown[]) => Promise<unknown>,
): Promise<Tried[]> {
  const found = await made(module);
  if (!found || !("plugin" in found)) return found ? [found] : [];
  try {
    await attempt([found.plugin]);
    return [{}];
  } catch (error) {
    await attempt([]);
    return [{ error }];
  }
}
