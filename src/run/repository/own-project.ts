// A repository is installed with its own manager, on a Node that both it and that manager admit.
import { readManifestFields } from "../../config/manifest.js";
import { readNodePins } from "../../config/node-pins.js";
import type { Entry, ManagerChoice } from "../../model/config.js";
import { DEFAULT_ALIAS } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import type { Resolver } from "../../plan/matrix.js";
import { detectInstaller } from "../../prepare/own-manager.js";
import type { Plan } from "../prepare-plan.js";
import type { Invocation } from "../subjects.js";

export type Planner = Invocation & { plan: Plan };

export interface OwnProject extends Project {
  hasLockfile: boolean;
}

/** `folders` are a package's and its workspace root's. With `keepsNode`, the model's Node stays if the manager runs on it. */
export async function ownProjectOf(
  model: Project,
  folders: [string, string],
  run: Planner,
  keepsNode: boolean,
): Promise<OwnProject> {
  const { name, version, hasLockfile } = detectInstaller(folders);
  const manager: ManagerChoice = { name, version, alias: DEFAULT_ALIAS, via: "download", yarnrc: {} };
  const subject = run.plan.subjectOf(model);
  const entry: Entry = { ...model.entry, node: ["lts"], packageManagers: [manager] };
  const pins = keepsNode ? [] : await readNodePins(...folders, run.environment, () => {});
  const engines = Object(readManifestFields(folders[1])?.engines).node;
  const choose = (resolver: Resolver): OwnProject => {
    const { nodes } = resolver;
    const pinned = pins.filter((pin) => nodes.absent([pin]).length === 0).map(({ spec }) => spec);
    const candidates = [
      ...(keepsNode ? [model.node] : []),
      ...[...pinned, "lts", "latest"].flatMap((spec) => nodes.resolve([spec], engines)),
      ...nodes.resolve(["latest"], undefined),
    ].map((node) => ({ node, ...resolver.manager(manager, node) }));
    const {
      node,
      version: managerVersion,
      layout,
    } = candidates.find(({ skipped }) => !skipped) ?? (candidates[0] as (typeof candidates)[number]);
    // Its own settings choose the layout, and its scripts start through the manager, which knows it.
    return { ...model, node, manager, managerVersion, layout: layout === "pnp" ? "hoisted" : layout, hasLockfile };
  };
  const asked = [{ ...subject, config: { ...subject.config, entries: [entry] } }];
  return run.plan.versions.planWith(asked, { ...run.options, emit: () => {} }, choose);
}
