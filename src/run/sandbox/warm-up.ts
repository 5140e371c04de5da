import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ServedSandbox } from "../serve.js";
import { inBareSandbox, type WarmingRun } from "./bare-sandbox.js";

/** Installs packages with the project's manager, in a sandbox where no script runs and that has nothing of the user's. */
export function installAlone(
  dependencies: Record<string, string>,
  project: Project,
  image: Image,
  run: WarmingRun,
  use: (served: ServedSandbox, failure: string | undefined) => Promise<void>,
): Promise<void> {
  return inBareSandbox(project, image, run, [], async (bare) => {
    const contents = JSON.stringify({ private: true, dependencies });
    await bare.sandbox.writeFiles([{ path: `${SANDBOX_PATHS.project}/package.json`, contents }]);
    await use(bare, await bare.exec(MANAGERS[project.manager.name].install.open));
  });
}
