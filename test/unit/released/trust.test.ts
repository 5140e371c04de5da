import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { reviewTrust } from "../../../src/config/trust/project.js";
import { folderWith } from "../../support/cli.js";
import { RELEASES, withReleasedState } from "../../support/released.js";

test.each(RELEASES)(
  "a trust record of %s covers each kind of request that it was made for, and no other",
  async (release) => {
    const { folder, env } = withReleasedState(release, "trusted");
    const environment = readEnvironment({ HOME: folderWith(), ...env }, folder);
    const review = () => reviewTrust({ folder, environment, overrides: {}, emit() {} });
    expect(await review()).toMatchObject([{ isTrusted: true }]);

    fs.writeFileSync(path.join(folder, "pkgtest.local.yaml"), "sandbox: { passEnv: [ANOTHER_TOKEN] }");
    expect(await review()).toMatchObject([{ isTrusted: false }]);
  },
);
