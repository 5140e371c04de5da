/** Methods that Node 16 lacks, by the major that brought them. A name with no owner is one of any array or string. */
export const NEWER_METHODS: ReadonlyMap<string, number> = new Map([
  ...["toSorted", "toReversed", "toSpliced", "toWellFormed"].map((name) => [name, 20] as const),
  ...["Object.groupBy", "Map.groupBy", "Promise.withResolvers", "Array.fromAsync"].map((name) => [name, 22] as const),
  ...["Promise.try", "RegExp.escape"].map((name) => [name, 24] as const),
]);
