export const HAS_REQUIRE_ESM = "^20.19 || >=22.12";

/** Globals that Node 16 lacks, by the major that brought them. */
export const NEWER_GLOBALS: ReadonlyMap<string, number> = new Map([
  ..."fetch Blob ReadableStream TransformStream Headers Request Response FormData structuredClone"
    .split(" ")
    .map((name) => [name, 18] as const),
  ...["File", "crypto"].map((name) => [name, 20] as const),
  ["Iterator", 22],
  ...["Float16Array", "URLPattern", "DisposableStack"].map((name) => [name, 24] as const),
]);

/** Methods that Node 16 lacks, by the major that brought them. A name with no owner is one of any array or string. */
export const NEWER_METHODS: ReadonlyMap<string, number> = new Map([
  ...["toSorted", "toReversed", "toSpliced", "toWellFormed"].map((name) => [name, 20] as const),
  ...["Object.groupBy", "Map.groupBy", "Promise.withResolvers", "Array.fromAsync"].map((name) => [name, 22] as const),
  ...["Promise.try", "RegExp.escape"].map((name) => [name, 24] as const),
]);
