import type { ReviewedCause } from "../../../causes/cause.js";
import type { Difference } from "./differences.js";

export function untoldIn({ untold }: Difference): ReviewedCause[] {
  if (!untold) return [];
  return [
    {
      kind: "not-compared",
      fault: "more differences",
      circumstance: "may-break",
      message: `${untold} more calls or examples ended otherwise than with the last release, and only the gravest were tried again and reported`,
      fix: "deal with those that are reported, and run again",
      projects: [],
    },
  ];
}
