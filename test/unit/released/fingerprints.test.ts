// Fingerprints are in users' configs, so each one that a release printed must go on silencing its fault.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { observed } from "../../support/cases.js";
import { ROOT } from "../../support/cli.js";

const PINNED = JSON.parse(fs.readFileSync(path.join(ROOT, "test/released/b257409/fingerprints.json"), "utf8"));

test.each(Object.entries(PINNED).filter(([, pinned]) => pinned.length > 0))(
  "each fingerprint that b257409 gave %s silences its finding, and no other",
  (name, pinned) => {
    const draft = { ...observed(name), unfiltered: false };
    const kindsWith = (lines, unfiltered) => {
      const packages = draft.packages.map((facts) => ({ ...facts, ignore: [...facts.ignore, ...lines] }));
      return conclude({ ...draft, packages, unfiltered }).findings.map(({ kind }) => kind);
    };
    for (const { kind, fingerprint, ignore } of pinned) {
      // An unused line is told only where the whole matrix ran.
      const unfiltered = kind === "unused-ignore";
      const all = kindsWith([], unfiltered);
      for (const lines of [[fingerprint], ignore]) {
        expect([...kindsWith(lines, unfiltered), kind].sort()).toEqual(all.toSorted());
      }
    }
  },
);
