import { expect, test } from "vitest";
import { byFindings } from "../../../src/report/view/order.js";

test("packages with faults come first, as their findings do, and a note moves none", () => {
  const findings = [
    { package: "d", severity: "error" },
    { package: "b", severity: "warning" },
    { package: "c", severity: "note" },
  ];
  expect(byFindings([..."abcd"], String, findings)).toEqual([..."dbac"]);
});
