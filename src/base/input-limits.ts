// How large a package or a config may be. docs/config.md states these.
import { PkgtestError } from "./errors.js";
import { GB, MB } from "./units.js";

export const INPUT_LIMITS = {
  /** Of all the files in a tarball. */
  unpackedBytes: 2 * GB,
  /** In a tarball, whatever is neither a file nor its header. */
  paddingBytes: 16 * MB,
  /** In a tarball, with its folders and links. */
  files: 250_000,
  pathLength: 1024,
  manifestBytes: 8 * MB,
  configBytes: MB,
  certificateBytes: 16 * MB,
  /** Objects and lists inside one another, in package.json or a config. */
  nesting: 100,
  /** In a config, where one value may be used in many places. */
  values: 200_000,
} as const;

/** Input is past one of the limits. The message names it. */
export class LimitError extends PkgtestError {}

export function limitInWords(bytes: number): string {
  return bytes >= GB ? `${bytes / GB} GB` : `${bytes / MB} MB`;
}
