import { messageOf } from "../../../base/errors.js";

/** The HTTP status of a request that the engine refused. */
export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number } | undefined)?.statusCode;
}

/** The engine's own words, without the client library's preamble. */
export function reasonOf(error: unknown): string {
  return messageOf(error)
    .replace(/^\(HTTP code \d+\) .*? - (?=\S)/, "")
    .trim();
}
