// Checks that every bin is linked and starts. What it then makes of --help is its own affair.
import { lineThatIgnores } from "../../model/ignore.js";
import { binsOf } from "../../model/package-files.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import {
  type ProjectSandbox,
  type StepResult,
  type SuiteContext,
  silenced,
  withoutCommand,
} from "../../model/suite.js";
import { binObservation } from "../../observe/bin-output.js";
import { defineCheck } from "../check.js";
import { isWatched } from "../shared/watching/watch.js";
import { explainBin } from "./causes.js";
import { firstLines, firstLinesOf, shebangFault } from "./shebang.js";
import { startBin } from "./start.js";

const MODULES = `${SANDBOX_PATHS.project}/node_modules`;
/** A server that ignores --help has started well before this. */
const START_MS = 10_000;

export const binCheck = defineCheck({
  name: "bin",
  suite: "bin",
  order: 2,
  kinds: {},
  shapes: { observation: binObservation, inspection: firstLines },
  inspect: firstLinesOf,
  explainsOwnTests: true,
  async plan(context) {
    const bins = binsOf(context.packed.manifest, context.packed.files);
    if (bins.size === 0) return undefined;
    return {
      async *run(sandbox) {
        for (const [id, file] of bins) {
          const line = lineThatIgnores(context.ignore, id);
          const result = line ? silenced(sandbox, line) : await start(sandbox, context, id, file);
          yield { ...result, name: `${id} --help`, subject: { id, role: "bin", file, field: "bin" } };
        }
      },
    };
  },
  explain: (failure, _causesOf, { inspection }) => explainBin(failure, inspection),
});

async function start(
  sandbox: ProjectSandbox,
  { project, packed }: SuiteContext,
  name: string,
  file: string,
): Promise<StepResult> {
  const unstarted = (why: string): StepResult => withoutCommand(sandbox, "failed", why);
  // PnP has no links. Everywhere else the managers' wrappers just run the link.
  const isLinked = project.layout !== "pnp";
  if (isLinked) {
    // Read from the installed package, since a manager may correct the line and an install script may replace the file.
    const head = await sandbox.readFile(`${MODULES}/${packed.manifest.name}/${file}`, 200);
    if (!head) return unstarted(`"bin" in package.json names ${file}, which is not in the installed package.`);
    const fault = shebangFault(file, head.toString().split("\n")[0] ?? "");
    // The shell would run the JavaScript as commands. pnpm and Yarn Berry choose Node by the file's extension.
    const choosesNode = ["pnpm", "yarn-berry"].includes(project.manager.name) && /\.[cm]?js$/.test(file);
    if (!choosesNode && (fault === "absent" || fault === "byte-order-mark")) {
      return unstarted(`${file} does not start with a shebang, so the shell would run it.`);
    }
    // It can only work by luck, which this image may have.
    if (fault === "fixed-path") return unstarted(`The shebang of ${file} has a fixed path to Node.`);
  }
  const bin = {
    name,
    timeoutMs: Math.min(project.entry.timeoutMs, START_MS),
    ownFiles: packed.files,
    isWatched: isWatched(project),
  };
  return startBin(sandbox, { ...bin, command: isLinked ? [`${MODULES}/.bin/${name}`] : sandbox.binCommand(name) });
}
