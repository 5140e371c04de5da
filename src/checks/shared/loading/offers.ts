// Lists what a loaded entry point gives, inside the probe. It calls no getter but that of a default export.
import { types } from "node:util";
import type { Offers } from "../../../model/report.js";
import { MOST_NAMES } from "./protocol.js";

// Taken now, since the package under test may replace them.
const { keys, getOwnPropertyNames, getPrototypeOf } = Object;

export function offersOf(value: unknown, via: "import" | "require", format?: string): Offers | undefined {
  try {
    const isObject = typeof value === "function" || (typeof value === "object" && value !== null);
    // The members of a list are data, and not names that code imports.
    if (!isObject || Array.isArray(value)) return { via, names: [] };
    const own = keys(value);
    const listed = new Set(own);
    const names = via === "import" && format === "commonjs" ? realNamesOf(value, own) : own;
    const inherited: string[] = [];
    for (
      let owner = value;
      owner && owner !== Object.prototype && owner !== Function.prototype;
      owner = getPrototypeOf(owner)
    ) {
      for (const name of getOwnPropertyNames(owner)) if (!listed.has(name)) inherited.push(name);
      if (types.isProxy(owner)) break;
    }
    return {
      via,
      names: names.slice(0, MOST_NAMES),
      inherited: inherited.slice(0, MOST_NAMES),
      isPartial: names.length > MOST_NAMES || types.isProxy(value),
      isCallable: typeof (via === "import" ? (value as { default?: unknown }).default : value) === "function",
    };
  } catch {
    return { via, names: [], isPartial: true };
  }
}

/** Node finds the names of CommonJS by reading it, and so takes those of a bundle's inner modules too. They are always undefined. */
function realNamesOf(namespace: object, names: string[]): string[] {
  const values = namespace as Record<string, unknown>;
  return names.filter((name) => values[name] !== undefined || name in Object(values.default));
}
