import { imageNeedsOf } from "../../checks/index.js";
import type { Image, Images } from "../../images/image.js";
import type { TrialEnvironment } from "../trial/trial.js";

/** The image in which a project is installed, with what its checks need. */
export function imageFor(
  { project, sandbox, attempt }: Pick<TrialEnvironment, "project" | "sandbox" | "attempt">,
  images: Images,
): Promise<Image> {
  const { browser } = imageNeedsOf(project);
  const request = { node: project.node, toolchain: attempt.toolchain, sandbox };
  if (!browser) return images.ensure(request);
  const withBrowser = images.ensure({ ...request, browser: true });
  // The check says that it had to do without.
  return browser === "wanted" ? withBrowser.catch(() => images.ensure(request)) : withBrowser;
}
