/** HTML or XML that is safe to emit. Only `markup` and `trusted` make it. */
class Markup {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

export type { Markup };

export type Content = Markup | string | number | false | undefined | Content[];

/** A template in which every value is escaped, unless it is markup itself. `false` and `undefined` leave nothing. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(template.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

/** For pkgtest's own constants. */
export function trusted(text: string): Markup {
  return new Markup(text);
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
/** Beside the usual five: what would be a workflow command if the document were printed in a CI log. */
const SPECIAL = /[&<>"']|:(?=:)|#(?=#(?:vso)?\[)/g;

function render(content: Content): string {
  if (content instanceof Markup) return content.toString();
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(SPECIAL, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}
