// Copies a check's tools into a sandbox from the host's cache, which takes a fraction of the time of an install.
import fs from "node:fs/promises";
import path from "node:path";
import { recordIn, stringsOf } from "../../base/records.js";
import { isPackageName } from "../../model/dependencies.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { streamIn } from "../../sandbox/connect.js";
import type { Run } from "../open-run.js";
import type { OpenSandbox } from "./open.js";

/** Their dependencies go beside them, one version of each. No script of theirs is run. */
export async function addTools(
  { sandbox, project }: Pick<OpenSandbox, "sandbox" | "project">,
  tools: Record<string, string>,
  { toolbox, plan }: Pick<Run, "toolbox" | "plan">,
): Promise<void> {
  const wanted = new Map(Object.entries(tools));
  for (const [name, version] of wanted) {
    const source = await toolbox({ name, version, commands: {} });
    await streamIn(sandbox, { source, target: `${SANDBOX_PATHS.checkTools}/${name}` });
    const manifest = recordIn(await fs.readFile(path.join(source, "package.json"), "utf8"));
    for (const [other, range] of Object.entries(stringsOf(manifest?.dependencies))) {
      if (isPackageName(other) && !wanted.has(other))
        wanted.set(other, await plan.versions.require(other, range, project.node));
    }
  }
}
