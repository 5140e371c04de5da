// Shows that an app or a dependent got the tarball, and no other copy of the package.
import type { Tarball } from "../../model/package.js";
import type { OpenSandbox } from "../sandbox/open.js";

const IS_INSTALLED = 'find . -path "*/node_modules/$1" -prune | grep -q . || grep -qsF "[\\"$1\\"," .pnp.cjs';

/** The host knows what the mirror served, so a copy from the registry cannot hide, nor one that is bundled in another. */
export async function whyNotTaken(
  { session, steps }: OpenSandbox,
  packed: Tarball,
  name: string,
): Promise<string | undefined> {
  const other = (await session.served()).find((each) => each.name === name);
  if (other) return `${name}@${other.version} came from the registry, through an alias or inside another package`;
  if (packed.files.some((file) => file.endsWith(`node_modules/${name}/package.json`)))
    return `it bundles its own copy of ${name}`;
  const { status } = await steps.run("install", {
    label: `find ${name}`,
    argv: ["sh", "-c", IS_INSTALLED, "sh", name],
  });
  return status === "passed" ? undefined : `it does not install ${name}`;
}
