// Lists what a loaded entry point gives, inside the probe. It calls no getter but that of a default export.

import { types } from "node:util";
import type { Offers } from "../../../model/report.js";
import { keysOf } from "../uses/describe.js";
import { MOST_NAMES } from "./protocol.js";

/** An object with more is data. */
const MOST_MEMBERS = 150;
const MOST_OWNERS = 200;

// Taken now, since the package under test may replace them.
const { keys, getOwnPropertyDescriptor, getOwnPropertyNames, getPrototypeOf } = Object;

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
      // An import of CommonJS gives the same objects as `require` does.
      members: via === "import" && format === "commonjs" ? undefined : membersOf(value, names),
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

function membersOf(module: object, names: string[]): Offers["members"] {
  const held = (owner: unknown, name: string): unknown =>
    Object(owner) === owner && !types.isProxy(owner) ? getOwnPropertyDescriptor(owner, name)?.value : undefined;
  const owners = [
    ["prototype", held(module, "prototype")] as const,
    ...names
      .slice(0, MOST_OWNERS)
      .flatMap((name) => [
        [name, held(module, name)] as const,
        [`${name}.prototype`, held(held(module, name), "prototype")] as const,
      ]),
  ];
  return Object.fromEntries(
    owners.flatMap(([name, owner]) => {
      const isListed =
        Object(owner) === owner && !types.isProxy(owner) && !Array.isArray(owner) && !name.startsWith("_");
      const members = isListed
        ? keysOf(owner as object).filter(
            (key) => typeof owner !== "function" || !/^(length|name|prototype|arguments|caller)$/.test(key),
          )
        : undefined;
      return members && members.length <= MOST_MEMBERS ? [[name, members]] : [];
    }),
  );
}
