import { dependenciesOf, optionalPeersOf } from "../../model/dependencies.js";
import { unpublished, type Versions } from "../../prepare/versions.js";
import { toolRanges } from "../../suites/file/tools.js";
import type { Receipt, Trial, VersionQuestion } from "./trial.js";

/** Stands for the answer to a question that could not be asked, and matches none. */
const UNANSWERED = "?";

/** The versions that one trial chooses for its Node, and the record of them. */
export class Choices {
  readonly #versions: Versions;
  readonly #node: string;
  /** What the project installs is chosen from the registry as it is now, as its manager would choose it. */
  readonly #installed: Set<string>;
  readonly #asked = new Map<string, Receipt["versions"][number]>();

  constructor(versions: Versions, { release, environment: { project }, suites }: Trial) {
    const { manifest } = release;
    const paths = suites.testFiles.map(({ path }) => path);
    this.#versions = versions;
    this.#node = project.node;
    this.#installed = new Set([
      ...dependenciesOf(manifest).map(({ name }) => name),
      ...optionalPeersOf(manifest),
      ...Object.keys(toolRanges(project, manifest, paths)),
    ]);
  }

  get asked(): Receipt["versions"] {
    return [...this.#asked.values()];
  }

  readonly find = async (name: string, range: string): Promise<string | undefined> =>
    (await this.#ask("newest", name, range))[0];

  readonly require = async (name: string, range: string): Promise<string> =>
    (await this.find(name, range)) ?? unpublished(name, range);

  readonly allIn = (name: string, range: string): Promise<string[]> => this.#ask("all", name, range);

  async #ask(wanted: VersionQuestion["wanted"], name: string, range: string): Promise<string[]> {
    const question = { wanted, name, range, node: this.#node, fresh: this.#installed.has(name) };
    const key = JSON.stringify(question);
    this.#asked.set(key, [question, UNANSWERED]);
    const answer = await answerTo(question, this.#versions);
    this.#asked.set(key, [question, String(answer)]);
    return answer;
  }
}

export async function answerTo(
  { wanted, name, range, node, fresh }: VersionQuestion,
  versions: Versions,
): Promise<string[]> {
  if (wanted === "all") return versions.allIn(name, range, fresh);
  const newest = await versions.find(name, range, node, fresh);
  return newest ? [newest] : [];
}
