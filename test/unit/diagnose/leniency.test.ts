// Failures of the built-in suites that healthy packages show too.
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { draftWith, projectWith, result } from "../../support/results.js";

/** The findings of one failed test, as "severity kind". */
function verdictOn(suite, output, { manifest, detail, project } = {}) {
  const failed = result({
    suite,
    status: "failed",
    exitCode: 1,
    output,
    detail: { subject: ".", target: "index.js", reach: "named", ...detail },
  });
  const { findings } = conclude(
    draftWith([projectWith([failed], project)], { manifest: { name: "sample-pkg", ...manifest } }),
  );
  return findings.map(({ severity, kind }) => `${severity} ${kind}`).join();
}

test("a name that the newest peer has dropped is a warning, however TypeScript spells the module", () => {
  for (const module of ["peer", "/sandbox/project/node_modules/peer/lib/version"]) {
    const output = `index.d.ts(1,1): error TS2694: Namespace '"${module}"' has no exported member 'Options'.\n`;
    expect(verdictOn("types", output, { manifest: { peerDependencies: { peer: "*" } } })).toBe("warning broken-types");
    expect(verdictOn("types", output, { manifest: { dependencies: { peer: "*" } } })).toBe("error broken-types");
  }
});
