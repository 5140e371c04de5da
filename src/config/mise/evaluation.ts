// Evaluates mise's [vars] and [env] as far as that takes no code, and notes all that they take from the host.
import path from "node:path";
import type { Environment } from "../../base/environment.js";
import { PkgtestError } from "../../base/errors.js";
import { glob } from "../../base/glob.js";
import { relativePath } from "../../base/slashes.js";
import { MB } from "../../base/units.js";
import { placeOf } from "../formats/document.js";
import { resolvePath } from "../paths.js";
import type { Origin } from "../settings.js";
import type { Directive } from "./directives.js";
import { readEnvFile } from "./env-file.js";
import { expandDollars, render, type TemplateScope } from "./template.js";

export interface MiseVariable {
  value: string;
  origin: Origin;
  redact?: boolean;
  /** It came from a dotenv file, the host or code, and so is not there for all to read in the config. */
  isPrivate: boolean;
  /** It is the host's own, and is passed in because mise requires it. */
  isPassed?: boolean;
}

/** Something that the evaluation takes from the host, or leaves to mise. */
export interface MiseUse {
  kind: "variable" | "file" | "code";
  text: string;
  origin: Origin;
}

type Place = Pick<Directive, "origin" | "root">;

export class Evaluation {
  /** An unset variable stays here as undefined, and hides the inherited one. */
  readonly variables = new Map<string, MiseVariable | undefined>();
  readonly path: { folder: string; place: Place }[] = [];
  readonly uses: MiseUse[] = [];
  /** They stop a run, but no command that only reads the config. */
  readonly problems: PkgtestError[] = [];
  readonly #vars = new Map<string, { value: string; isPrivate: boolean } | undefined>();
  readonly #folder: string;
  readonly #environment: Environment;
  /** Grows with each private value that is read, so that what is made from one is private too. */
  #privateReads = 0;
  #expanded = 0;

  constructor(folder: string, environment: Environment) {
    this.#folder = folder;
    this.#environment = environment;
  }

  /** Most of `[vars]` serves mise's tasks, so one that takes code matters only if `[env]` uses it. */
  defineVars(directives: Directive[]): void {
    for (const directive of directives) {
      if (!("name" in directive && "template" in directive)) continue;
      if (directive.kind === "default" && this.#vars.has(directive.name)) continue;
      const readsBefore = this.#privateReads;
      const result = render(directive.template, this.#scope(directive));
      const isPrivate = this.#privateReads > readsBefore;
      this.#vars.set(directive.name, "text" in result ? { value: result.text, isPrivate } : undefined);
    }
  }

  async applyEnv(directives: Directive[]): Promise<void> {
    for (const directive of directives.toSorted((a, b) => stageOf(a) - stageOf(b))) await this.#apply(directive);
  }

  /** Undefined when it cannot be done here. The reason is then among `uses` or `problems`. */
  render(template: string, place: Place): string | undefined {
    const result = render(template, this.#scope(place));
    if ("text" in result) return result.text;
    if ("needsMise" in result) this.#use("code", template, place);
    else this.#problem(place, `${result.undefinedName} is not defined yet.`, "Export it, or set it further up.");
    return undefined;
  }

  async #apply(directive: Directive): Promise<void> {
    switch (directive.kind) {
      case "set":
      case "default":
        return this.#set(directive);
      case "unset":
        return void this.variables.set(directive.name, undefined);
      case "require":
        return this.#require(directive);
      case "code":
        return this.#use("code", directive.text, directive);
      default: {
        const text = this.#expand(directive.template, directive);
        if (text === undefined) return;
        const target = resolvePath(text, directive.root, this.#environment.home);
        if (directive.kind === "path") return void this.path.push({ folder: target, place: directive });
        const files = /[*?[]/.test(directive.template) ? await filesMatching(target, directive.root) : [target];
        for (const file of files) await this.#load(file, directive);
      }
    }
  }

  #set(directive: Directive & { name: string; template: string }): void {
    const { kind, name, template, origin, redact } = directive;
    if (kind === "default" && this.variables.get(name)?.value) return;
    const readsBefore = this.#privateReads;
    const value = (kind === "default" && this.#current(name, directive)) || this.#expand(template, directive);
    if (value === undefined) return;
    this.variables.set(name, { value, origin, redact, isPrivate: this.#privateReads > readsBefore });
  }

  #require(directive: Directive & { kind: "require" }): void {
    const { name, origin, redact, help = "Export it, or set it in mise.local.toml." } = directive;
    const value = this.#current(name, directive);
    if (value === undefined) this.#problem(directive, `mise requires the variable ${name}, which is not set.`, help);
    else {
      const variable = this.variables.get(name) ?? { value, origin, isPrivate: true, isPassed: true };
      this.variables.set(name, { ...variable, redact: redact ?? variable.redact });
    }
  }

  async #load(file: string, directive: Directive & { expand?: boolean }): Promise<void> {
    this.#use("file", file, directive);
    const values = await readEnvFile(file, {
      count: (value) => value && this.#read({ value, isPrivate: true }, directive),
      inherited: (name) => this.#inherited(name, directive),
      earlier: directive.expand ? (name) => this.#current(name, directive) : undefined,
    });
    if (!values) this.#use("code", `the encrypted file ${file}`, directive);
    const facts = {
      origin: { scope: directive.origin.scope, source: file },
      redact: directive.redact,
      isPrivate: true,
    };
    for (const [name, value] of values ?? []) this.variables.set(name, { value, ...facts });
  }

  #expand(template: string, place: Place): string | undefined {
    const text = this.render(template, place);
    return text && expandDollars(text, (name) => this.#current(name, place));
  }

  #scope(place: Place): TemplateScope {
    return {
      env: (name) => this.#current(name, place),
      inherited: (name) => this.#inherited(name, place),
      vars: (name) => {
        const known = this.#vars.get(name);
        return known && this.#read(known, place);
      },
      names: { config_root: place.root, cwd: this.#folder },
    };
  }

  #current(name: string, place: Place): string | undefined {
    if (!this.variables.has(name)) return this.#inherited(name, place);
    const variable = this.variables.get(name);
    return variable && this.#read(variable, place);
  }

  #inherited(name: string, place: Place): string | undefined {
    this.#use("variable", name, place);
    const value = this.#environment.variables[name];
    return typeof value === "string" ? this.#read({ value, isPrivate: true }, place) : undefined;
  }

  #read({ value, isPrivate, redact }: Omit<MiseVariable, "origin">, { origin }: Place): string {
    // Variables that each repeat the one before grow as fast as a YAML alias bomb.
    this.#expanded += value.length;
    if (this.#expanded > MB) {
      const message = `${placeOf(origin.source, origin.line)}: the variables expand past the limit of 1 MB.`;
      throw new PkgtestError(message, "Use fewer references between them.");
    }
    if (isPrivate || redact) this.#privateReads += 1;
    return value;
  }

  #use(kind: MiseUse["kind"], text: string, { origin }: Place): void {
    this.uses.push({ kind, text, origin });
  }

  #problem({ origin }: Place, message: string, hint: string): void {
    this.problems.push(new PkgtestError(`${placeOf(origin.source, origin.line)}: ${message}`, hint));
  }
}

/** What is required is checked last, since a file of higher precedence may supply it. */
function stageOf({ kind, late }: Directive): number {
  return kind === "require" ? 2 : late ? 1 : 0;
}

async function filesMatching(pattern: string, root: string): Promise<string[]> {
  const relative = relativePath(root, pattern);
  const files = await glob(relative, { cwd: root, dot: true, expandDirectories: false });
  return files.sort().map((file) => path.resolve(root, file));
}
