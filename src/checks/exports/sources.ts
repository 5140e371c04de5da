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
): Promise<(load: Load) => Pick<LoadObservation, "isCommand" | "onlyThrows">> {
  const { manifest, files } = packed;
  const bins = [...binsOf(manifest, files).values()];
  const wanted = new Set([...bins, ...loads.map(({ target }) => target)]);
  const [texts, { parse }] = await Promise.all([packed.read((file) => wanted.has(file), LONGEST), import("acorn")]);
  const loadedByBins = bins.flatMap((bin) =>
    [...String(texts.get(bin)).matchAll(/["']([^"'\n]{1,200})["']/g)].map(([, specifier = ""]) =>
      specifier.startsWith(".") ? fileMeantBy(bin, specifier, manifest, packedFiles(packed)) : specifier,
    ),
  );
  const onlyThrows = (source: string): boolean => {
    try {
      const { body } = parse(source, { ecmaVersion: "latest", sourceType: "module" });
      return (
        source.length < LONGEST &&
        body.find((statement) => !isInert(statement))?.type === "ThrowStatement" &&
        body.filter((statement) => !isInert(statement)).length === 1
      );
    } catch {
      return false;
    }
  };
  return ({ target, subpath }) => {
    const source = texts.get(target)?.toString() ?? "";
    const isLoadedByBin = loadedByBins.includes(target) || loadedByBins.includes(specifierOf(manifest.name, subpath));
    return {
      isCommand: source.startsWith("#!") || isLoadedByBin || undefined,
      onlyThrows: onlyThrows(source) || undefined,
    };
  };
}

/** A directive, `export {}`, or the `__esModule` mark that a compiler adds. */
function isInert(node: AnyNode): boolean {
  if (node.type === "ExportNamedDeclaration") return !node.declaration && !node.source;
  if (node.type !== "ExpressionStatement") return node.type === "EmptyStatement";
  const { expression } = node;
  const marks = (each: AnyNode): boolean => each.type === "Literal" && each.value === "__esModule";
  return expression.type === "Literal" || (expression.type === "CallExpression" && expression.arguments.some(marks));
}
