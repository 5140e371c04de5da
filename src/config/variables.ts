// The environment variables that are settings too. They are the user's own, and win over every file.
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { nearest } from "../base/nearest.js";
import { sanitiseLine } from "../base/sanitise.js";
import type { Setting } from "./settings.js";

const IS_SETTING = /^PKGTEST_(KUBERNETES_|SANDBOX_RUNTIME$)/;

export async function variableSettings({ variables }: Environment): Promise<Setting[]> {
  const given = Object.keys(variables).filter((name) => IS_SETTING.test(name) && variables[name]);
  if (given.length === 0) return [];
  const [{ kubernetes }, { runtime }] = await Promise.all([
    import("./schema/kubernetes.js"),
    import("./schema/sandbox.js"),
  ]);
  const keys = [
    { path: ["sandbox", "runtime"], schema: runtime },
    ...Object.entries(kubernetes.shape).map(([key, schema]) => ({ path: ["kubernetes", key], schema })),
  ];
  const byName = new Map(
    keys.map((key) => [`PKGTEST_${key.path.join("_").replace(/[A-Z]/g, "_$&").toUpperCase()}`, key]),
  );
  return given.map((name) => {
    const key = byName.get(name);
    if (!key) {
      const meant = nearest(name, [...byName.keys()]);
      const hint = meant ? `Did you mean ${meant}?` : `There are ${[...byName.keys()].join(", ")}.`;
      throw new PkgtestError(sanitiseLine(`${name} is not one of pkgtest's variables.`), hint);
    }
    const { data, error } = key.schema.safeParse(variables[name]);
    if (!error) return { path: key.path, value: data, origin: { scope: "flag", source: name } };
    const message = `${name}: ${error.issues[0]?.message}, but got "${variables[name]}".`;
    throw new PkgtestError(sanitiseLine(message), "Correct it, or unset it.");
  });
}
