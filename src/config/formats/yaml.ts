import type { YAMLError, Document as YamlDocument } from "yaml";
import {
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  parseDocument,
  visit,
} from "yaml";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { INPUT_LIMITS } from "../../base/input-limits.js";
import { type Document, type KeyPath, placeOf } from "./document.js";
import { assertBounded, tooDeep } from "./nesting.js";
import { lineAt as lineIn } from "./read-text.js";
import { syntaxError } from "./syntax-error.js";

const MAX_ALIASES = 1000;

const TOO_MANY_ALIASES = `its YAML aliases expand past the limit of ${MAX_ALIASES} uses`;
const USE_FEWER = "Write the values out, or use fewer.";

const HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "YAML takes no tabs there: indent with spaces.",
  MULTIPLE_DOCS: "Remove the second --- and what follows it.",
};

export function parseYaml(text: string, file: string): Document {
  assertShallow(text, file);
  const lineCounter = new LineCounter();
  // The library's own check for repeated keys takes quadratic time.
  const options = { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;
  const yaml = parseDocument(text, options);
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const fail = (offset: number | undefined, message: string, hint: string): never => {
    throw syntaxError({ file, text, line: lineAt(offset) }, message, hint);
  };

  // An unknown tag is only a warning to the library, which then drops it: `!fixtures/**` would be read as nothing.
  const fault = yaml.errors[0] ?? yaml.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (fault) {
    const hint =
      "Check the indentation there, and put quotes around text that starts with * ! @ or { or holds a colon.";
    fail(fault.pos[0], `this is not valid YAML: ${fault.message.split(";")[0]}`, HINTS[fault.code] ?? hint);
  }

  let aliases = 0;
  const anchors = new Set<string | undefined>();
  visit(yaml, (_, node, parents) => {
    if (isAlias(node) && !anchors.has(node.source)) {
      fail(node.range?.[0], `YAML reads *${node.source} as an alias`, "Put quotes around text that starts with *.");
    }
    if (isAlias(node) && ++aliases > MAX_ALIASES) fail(node.range?.[0], TOO_MANY_ALIASES, USE_FEWER);
    if (isNode(node) && !isAlias(node)) anchors.add(node.anchor);
    if (isMap(node)) {
      const seen = new Set<unknown>();
      for (const key of node.items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value)) fail(key.range?.[0], `the key "${key.source}" is repeated`, "Keep one of the two.");
        seen.add(key.value);
      }
    }
    // As a number, 20.10 would become 20.1. The schema takes text wherever it wants a number.
    if (isScalar(node) && typeof node.value === "number") {
      const key = String(parents.findLast(isPair)?.key);
      if (String(node.value) !== node.source || (key === "node" && !Number.isInteger(node.value)))
        node.value = node.source;
    }
  });
  return { file, value: expand(yaml, file), lineOf: (path) => lineAt(offsetOf(yaml, path)) };
}

/** The library's tokeniser needs no stack, and the rest of it recurses. */
function assertShallow(text: string, file: string): void {
  const parser = new Parser();
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // The parser's stack also holds the document, and the scalar that is being read.
    if (parser.stack.length > INPUT_LIMITS.nesting + 2) throw tooDeep(placeOf(file, lineIn(text, parser.offset)));
  }
}

function expand(yaml: YamlDocument, file: string): unknown {
  const refuse = (cause: string): PkgtestError => new PkgtestError(`${file}: ${cause}.`, USE_FEWER);
  let value: unknown;
  try {
    value = yaml.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    const isBomb = error instanceof RangeError || /alias count/i.test(messageOf(error));
    throw refuse(isBomb ? TOO_MANY_ALIASES : messageOf(error));
  }
  assertBounded(value, file);
  return value;
}

function offsetOf(yaml: YamlDocument, path: KeyPath): number | undefined {
  let node: unknown = yaml.contents;
  let offset = yaml.contents?.range?.[0];
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(yaml);
    const pair = isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
    const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset;
}
