// Each change in words that can go into a changelog, with a line of a consumer's that it breaks.

import { shellCommand } from "../../base/shell-quote.js";
import type { ReviewedCause } from "../../causes/cause.js";
import { specifierOf } from "../../model/entry-points.js";
import type { PackageFacts } from "../../model/report.js";
import { quoted } from "../../model/words.js";
import { fixForBreak } from "../shared/break-fix.js";
import { memberOf } from "../shared/uses/code.js";
import type { Change } from "./change.js";

interface Words extends Pick<ReviewedCause, "item" | "message" | "example" | "hashedAs"> {
  /** How to undo it. */
  undo: string;
  /** Few consumers can have relied on it. */
  isMinor?: boolean;
}

export function causeOf(change: Change, facts: PackageFacts): ReviewedCause {
  const { type, subpath, name, dropped, isInternal } = change;
  if (type === "unlisted-names") return unlisted(specifierOf(facts.name, subpath ?? "."));
  const { undo, isMinor, ...words } = wordsFor({ ...change, type }, facts.name);
  const isOfName = type === "name" || type === "private-name" || type === "type-name" || type === "member";
  return {
    kind: "breaking-change",
    // One name that many subpaths have lost is one fault.
    fault: `breaking ${type} ${isOfName ? "" : subpath} ${name} ${dropped?.line}`,
    group: `breaking ${type} ${type === "peer-range" || type === "directive" ? name : ""} ${isInternal}`,
    isUnpromised: isInternal,
    circumstance: isMinor ? "may-break" : "breaks",
    ...words,
    fix: fixForBreak(undo, facts),
    projects: [],
  };
}

function unlisted(specifier: string): ReviewedCause {
  return {
    kind: "not-compared",
    fault: `unlisted names ${specifier}`,
    group: "unlisted names",
    level: "warning",
    item: quoted(specifier),
    message: (items) =>
      `the exports of ${items} could not be compared with the last release's, since they are too many to list, or a proxy hides them`,
    fix: "check by hand that no export is lost, and then silence this",
    projects: [],
  };
}

function wordsFor(
  {
    type,
    subpath = ".",
    name = "",
    method,
    onlyOlderNode,
    dropped,
  }: Change & { type: Exclude<Change["type"], "unlisted-names"> },
  packageName: string,
): Words {
  const specifier = JSON.stringify(specifierOf(packageName, subpath));
  const binding = /^[A-Za-z_$][\w$]*$/.test(name) ? name : `${JSON.stringify(name)} as value`;
  const load = method === "require" ? `require(${specifier});` : `import ${specifier};`;
  const ofSubpath = { item: specifier, example: load };
  const ofName = { item: subpath === "." ? name : `${name} from ${specifier}` };
  const imported = name === "default" ? `import value from ${specifier};` : `import { ${binding} } from ${specifier};`;
  switch (type) {
    case "subpath":
      return {
        ...ofSubpath,
        message: (items) => `the package no longer offers ${items}`,
        undo: 'put it back in "exports"',
      };
    case "bin":
      return {
        item: quoted(name),
        example: shellCommand(["npx", "--no", "--", name, "--help"]),
        message: (items) => `the package no longer has the command ${items}`,
        undo: 'put it back in "bin"',
      };
    case "name":
    case "private-name":
      return {
        ...ofName,
        example: method === "require" ? `assert(${JSON.stringify(name)} in require(${specifier}));` : imported,
        message: (items) => `the package no longer exports ${items}`,
        undo: "export it again",
        isMinor: type === "private-name",
      };
    case "member":
      return {
        ...ofName,
        example: `${method === "require" ? `const pkg = require(${specifier})` : `import * as pkg from ${specifier}`};\nassert(${JSON.stringify(name.replace(/.*\./, ""))} in ${name.split(".").slice(0, -1).reduce(memberOf, "pkg")});`,
        message: (items) => `the package no longer has ${items}`,
        undo: "put it back",
        isMinor: true,
      };
    case "invented-default":
      return {
        item: specifier,
        example: imported,
        message: (items) => `${items} no longer has the default export that Node gives to CommonJS`,
        undo: "add a default export",
        isMinor: true,
      };
    case "callable":
      return {
        item: specifier,
        example: method === "require" ? `require(${specifier})();` : `import call from ${specifier}; call();`,
        message: (items) =>
          `${method === "require" ? "what require() gives for" : "the default export of"} ${items} is no longer a function`,
        undo: "assign the function to module.exports itself, and not to its default property",
      };
    case "require":
      return {
        item: specifier,
        example: `require(${specifier});${onlyOlderNode ? " // before Node 20.19 or 22.12" : ""}`,
        message: (items) =>
          `require() can no longer load ${items}${onlyOlderNode ? " on a Node that cannot require an ES module" : ""}`,
        undo: 'ship CommonJS under a "require" condition',
      };
    case "import":
      return {
        ...ofSubpath,
        message: (items) => `import can no longer load ${items}`,
        undo: 'add an "import" or "default" condition',
      };
    case "types":
      return {
        item: specifier,
        example: `import * as typed from ${specifier}; // in TypeScript, with "strict"`,
        message: (items) => `the package no longer has types for ${items}`,
        undo: "build and pack the declarations",
      };
    case "type-name":
      return {
        ...ofName,
        example: `import type { ${binding} } from ${specifier};`,
        message: (items) => `the declarations no longer export ${items}`,
        undo: "export it again",
        isMinor: true,
      };
    case "engines":
      return {
        example: `${shellCommand(["npm", "install", "--engine-strict", packageName])} # on Node ${dropped?.line}`,
        message: `engines.node no longer admits Node ${dropped?.line}: it is now "${dropped?.after}", and was ${dropped?.before ? quoted(dropped.before) : "not set"}`,
        undo: "widen it again",
      };
    case "peer-range":
      return {
        example: shellCommand(["npm", "install", `${name}@${dropped?.line}`, packageName]),
        message: `the peer range of "${name}" no longer admits ${dropped?.line}.x: it is now "${dropped?.after}", and was "${dropped?.before}"`,
        undo: "widen it again",
      };
    case "required-peer":
      return {
        item: quoted(name),
        example: shellCommand([
          "pnpm",
          "add",
          "--strict-peer-dependencies",
          "--config.auto-install-peers=false",
          packageName,
        ]),
        message: (items) => `the package now requires ${items} as a peer`,
        undo: "mark it optional in peerDependenciesMeta, or make it a dependency",
      };
    case "directive":
      return {
        item: specifier,
        example: `import ${specifier}; // in a React Server Component`,
        message: (items) => `${items} no longer starts with "${name}"`,
        undo: "have the bundler keep the directive, or add it as a banner",
        hashedAs: "may-break",
      };
    case "hidden-file":
    case "lost-file":
      return {
        item: specifier,
        example: `require.resolve(${specifier});`,
        message: (items) =>
          type === "hidden-file" ? `the new "exports" map hides ${items}` : `the package no longer has ${items}`,
        undo:
          type === "hidden-file" ? 'list in "exports" the paths that people import' : "put back any that people import",
        isMinor: true,
      };
  }
}
