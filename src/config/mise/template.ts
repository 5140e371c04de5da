// The plain part of mise's templates: look-ups and a few filters. Everything else is left to mise.

export interface TemplateScope {
  /** A variable, as the lines so far have left it. */
  env(name: string): string | undefined;
  /** A variable as mise inherited it, which is what `get_env` reads. */
  inherited(name: string): string | undefined;
  /** Undefined for one that is missing or takes code. Mise then has the last word. */
  vars(name: string): string | undefined;
  /** `config_root`, `cwd` and the like. */
  names: Record<string, string>;
}

export type Rendered = { text: string } | { undefinedName: string } | { needsMise: true };

const STRING = `(?:"([^"]*)"|'([^']*)')`;
const FILTERS = new Map<string, (text: string) => string>([
  ["upper", (text) => text.toUpperCase()],
  ["lower", (text) => text.toLowerCase()],
  ["trim", (text) => text.trim()],
  ["basename", (text) => text.split(/[/\\]/).findLast(Boolean) ?? ""],
]);

export function render(template: string, scope: TemplateScope): Rendered {
  if (/\{[%#]/.test(template)) return { needsMise: true };
  // The odd parts are expressions.
  const parts = template.split(/\{\{(.{0,500}?)\}\}/s).map((part, index): Rendered => {
    if (index % 2) return evaluate(part, scope);
    return part.includes("{{") ? { needsMise: true } : { text: part };
  });
  const trouble = parts.find((part) => "needsMise" in part) ?? parts.find((part) => "undefinedName" in part);
  return trouble ?? { text: parts.map((part) => ("text" in part ? part.text : "")).join("") };
}

/** `$A`, `${A}`, `${A:-fallback}` and `$$`. As in mise, an unset name stays as it was written. */
export function expandDollars(text: string, lookUp: (name: string) => string | undefined): string {
  const reference = /\$(?:\$|([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?:(:?-)((?:\$\{[^{}]*\}|[^{}])*))?\})/g;
  return text.replace(reference, (whole, bare?: string, braced?: string, operator?: string, fallback = "") => {
    const name = bare ?? braced;
    if (!name) return "$";
    const value = lookUp(name);
    const isUnset = value === undefined || (operator === ":-" && value === "");
    return isUnset ? (operator ? expandDollars(fallback, lookUp) : whole) : value;
  });
}

function evaluate(expression: string, scope: TemplateScope): Rendered {
  const [head = "", ...filters] = expression.split("|").map((part) => part.trim());
  const found = lookUp(head, scope);
  if (!found) return { needsMise: true };
  let { value } = found;
  for (const filter of filters) {
    const fallback = filter.match(new RegExp(`^default\\(\\s*value\\s*=\\s*(?:${STRING}|(\\d+))\\s*\\)$`));
    const apply = FILTERS.get(filter);
    if (fallback) value ??= fallback[1] ?? fallback[2] ?? fallback[3];
    else if (apply) value = value && apply(value);
    else return { needsMise: true };
  }
  return value === undefined ? { undefinedName: head } : { text: value };
}

function lookUp(term: string, scope: TemplateScope): { value: string | undefined } | undefined {
  if (Object.hasOwn(scope.names, term)) return { value: scope.names[term] };
  const [, table, ...keys] = term.match(new RegExp(`^(env|vars)(?:\\.(\\w+)|\\[${STRING}\\])$`)) ?? [];
  if (table === "env") return { value: scope.env(keys.join("")) };
  const ownValue = table && scope.vars(keys.join(""));
  if (ownValue !== undefined) return { value: ownValue };
  const call = term.match(
    new RegExp(`^get_env\\(\\s*name\\s*=\\s*${STRING}\\s*(?:,\\s*default\\s*=\\s*${STRING}\\s*)?\\)$`),
  );
  return call ? { value: scope.inherited(call[1] ?? call[2] ?? "") ?? call[3] ?? call[4] } : undefined;
}
