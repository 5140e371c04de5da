// What mise's [env] adds to the sandbox.
import picomatch from "picomatch";
import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { relativePath } from "../../base/slashes.js";
import { placeOf } from "../formats/document.js";
import { isInside } from "../paths.js";
import { looksSecret, SHORTEST_GUESSED_SECRET } from "../secrets.js";
import { type Directive, readTables } from "./directives.js";
import { Evaluation, type MiseUse, type MiseVariable } from "./evaluation.js";
import { findMiseFiles } from "./files.js";

export interface MiseEnv {
  files: string[];
  variables: Map<string, MiseVariable & { isSecret: boolean }>;
  /** Relative to the project, first on `PATH` first. */
  path: string[];
  uses: MiseUse[];
  /** The variables for a run. This may start mise, and fails if one that is required is missing. */
  complete(): Promise<MiseEnv["variables"]>;
}

/** Runs no code, so it is safe before the project is trusted. */
export async function readMiseEnv(
  folder: string,
  environment: Environment,
  notice: (message: string) => void,
): Promise<MiseEnv> {
  const found = findMiseFiles(folder, environment).filter(({ file }) => file.endsWith(".toml"));
  const tables = await Promise.all(found.map(readTables));
  const directives = tables.flatMap(({ env }) => env);
  const evaluation = new Evaluation(folder, environment);
  evaluation.defineVars(tables.flatMap(({ vars }) => vars));
  await evaluation.applyEnv(directives);

  const isRedacted = picomatch(tables.flatMap(({ redactions }) => redactions).filter(Boolean));
  // A template may copy a secret of the host's under any name.
  const hostSecrets = evaluation.uses.flatMap(({ kind, text }) => {
    const value = kind === "variable" ? environment.variables[text] : undefined;
    return typeof value === "string" && looksSecret(text, value) ? [value] : [];
  });
  const isSecret = (name: string, { value, redact, isPassed }: MiseVariable): boolean => {
    if (hostSecrets.some((secret) => value.includes(secret))) return true;
    return (
      redact ??
      (isRedacted(name) || looksSecret(name, value) || (isPassed === true && value.length >= SHORTEST_GUESSED_SECRET))
    );
  };
  const marked = (variables: Evaluation["variables"]): MiseEnv["variables"] =>
    new Map(
      [...variables].flatMap(([name, variable]) =>
        // The host's PATH means nothing inside, and mise itself ignores one that is set in [env].
        variable && name !== "PATH" ? [[name, { ...variable, isSecret: isSecret(name, variable) }]] : [],
      ),
    );
  const files = found.map(({ file }) => file);
  return {
    files,
    variables: marked(evaluation.variables),
    path: pathInProject(evaluation, files, notice),
    uses: evaluation.uses,
    async complete() {
      const code = evaluation.uses.find(({ kind }) => kind === "code");
      if (!code && evaluation.problems[0]) throw evaluation.problems[0];
      return marked(code ? await askMise(code, evaluation, directives, folder, environment) : evaluation.variables);
    },
  };
}

function pathInProject(evaluation: Evaluation, files: string[], notice: (message: string) => void): string[] {
  const rank = ({ place }: Evaluation["path"][number]): number => files.indexOf(place.origin.source);
  return evaluation.path
    .toSorted((a, b) => rank(b) - rank(a))
    .flatMap(({ folder, place: { root, origin } }) => {
      if (origin.scope === "user") return [];
      if (isInside(folder, root)) return [relativePath(root, folder)];
      notice(
        `${placeOf(origin.source, origin.line)}: ${folder} is outside the project, so it is not on the sandbox's PATH.`,
      );
      return [];
    });
}

/** Whatever runs code is evaluated by the user's own mise, under its own rules of trust. */
async function askMise(
  code: MiseUse,
  evaluation: Evaluation,
  directives: Directive[],
  folder: string,
  { variables, platform }: Environment,
): Promise<Evaluation["variables"]> {
  const [{ execa }, { findProgram }] = await Promise.all([import("execa"), import("../../base/find-program.js")]);
  const options = {
    cwd: folder,
    env: variables,
    extendEnv: false,
    stdin: "ignore",
    timeout: 120_000,
    reject: false,
  } as const;
  const mise = findProgram("mise", { variables, platform });
  const place = placeOf(code.origin.source, code.origin.line);
  if (!mise) {
    throw new PkgtestError(
      `${place}: only mise can evaluate ${code.text}, and there is no mise on PATH.`,
      "Install mise, or remove mise.env from the config and use sandbox.env or sandbox.passEnv.",
    );
  }
  const result = await execa(mise, ["env", "--json"], options);
  if (result.failed || !result.stdout.startsWith("{")) {
    const hint = "Make `mise env` work in this folder. A new or changed mise config may need `mise trust`.";
    throw new PkgtestError(
      `${place}: mise could not evaluate its [env]:\n${result.stderr.slice(0, 2000) || result.shortMessage}`,
      hint,
    );
  }

  // mise does not repeat a variable that it only required, or whose inherited value beat its default.
  const answers = new Map<string, string | undefined>();
  for (const each of directives)
    if (each.kind === "require" || each.kind === "default") answers.set(each.name, variables[each.name]);
  for (const [name, value] of Object.entries(JSON.parse(result.stdout))) answers.set(name, String(value));
  return new Map(
    [...answers].map(([name, value]) => {
      const known = evaluation.variables.get(name);
      if (value === undefined || known?.value === value) return [name, known];
      // Code is how secrets are fetched, so what it gave is taken for one unless the user says otherwise.
      const declared = directives.findLast((each) => "name" in each && each.name === name);
      const redact = declared?.redact ?? (value.length >= SHORTEST_GUESSED_SECRET || undefined);
      return [name, { value, origin: declared?.origin ?? code.origin, redact, isPrivate: true }];
    }),
  );
}
