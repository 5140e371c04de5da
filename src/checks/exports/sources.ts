// What the text of a file whose load failed says about it.
import type { AnyNode } from "acorn";
import { KB } from "../../base/units.js";
import { specifierOf } from "../../model/entry-points.js";
import { binsOf, fileMeantBy, packedFiles } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import type { Load } from "../shared/loads.js";
import type { LoadObservation } from "./observation.js";

const LONGEST = 16 * KB;

export async function sourceFacts(
  packed: ReadablePackage,
  loads: Load[],
): Promise<(load: Load) => Pick<LoadObservation, "isCommand" | "onlyThrows" | "onlyCalls">> {
  const { manifest, files } = packed;
  const bins = [...binsOf(manifest, files).values()];
  const wanted = new Set([...bins, ...loads.map(({ target }) => target)]);
  const [texts, { parse }] = await Promise.all([packed.read((file) => wanted.has(file), LONGEST), import("acorn")]);
  const loadedByBins = bins.flatMap((bin) =>
    [...String(texts.get(bin)).matchAll(/["']([^"'\n]{1,200})["']/g)].map(([, specifier = ""]) =>
      specifier.startsWith(".") ? fileMeantBy(bin, specifier, manifest, packedFiles(packed)) : specifier,
    ),
  );
  const statementsOf = (source: string): AnyNode[] => {
    try {
      const { body } = parse(source, { ecmaVersion: "latest", sourceType: "module" });
      return source.length < LONGEST ? body.filter((statement) => !isInert(statement)) : [];
    } catch {
      return [];
    }
  };
  return ({ target, subpath }) => {
    const source = texts.get(target)?.toString() ?? "";
    const isLoadedByBin = loadedByBins.includes(target) || loadedByBins.includes(specifierOf(manifest.name, subpath));
    const statements = statementsOf(source);
    const actions = statements.filter(({ type }) => type !== "ImportDeclaration");
    return {
      isCommand: source.startsWith("#!") || isLoadedByBin || undefined,
      onlyThrows: (statements.length === 1 && statements[0]?.type === "ThrowStatement") || undefined,
      onlyCalls: (actions.length === 1 && actions.every(isBareCall)) || undefined,
    };
  };
}

function isBareCall(node: AnyNode): boolean {
  const call = node.type === "ExpressionStatement" && node.expression.type === "CallExpression" && node.expression;
  if (!call || call.arguments.length > 0) return false;
  // `errors.refuse()` is the same call through a namespace import.
  return (call.callee.type === "MemberExpression" ? call.callee.object : call.callee).type === "Identifier";
}

/** A directive, `export {}`, or the `__esModule` mark that a compiler adds. */
function isInert(node: AnyNode): boolean {
  if (node.type === "ExportNamedDeclaration") return !node.declaration && !node.source;
  if (node.type !== "ExpressionStatement") return node.type === "EmptyStatement";
  const { expression } = node;
  const marks = (each: AnyNode): boolean => each.type === "Literal" && each.value === "__esModule";
  return expression.type === "Literal" || (expression.type === "CallExpression" && expression.arguments.some(marks));
}
