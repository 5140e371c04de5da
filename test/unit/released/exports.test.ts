import fs from "node:fs";
import { expect, test } from "vitest";
import * as api from "../../../src/index.js";
import { RELEASES, released } from "../../support/released.js";

test.each(RELEASES)("every function of %s is exported, and every member of an enum has its string", (release) => {
  const declarations = fs.readFileSync(released(release, "api/types/config/user-config.d.ts"), "utf8");
  const enums = [...declarations.matchAll(/enum (\w+) \{([^}]*)\}/g)].map(([, name, body]) => [
    name,
    Object.fromEntries([...body.matchAll(/(\w+) = "(.*)"/g)].map(([, member, value]) => [member, value])),
  ]);
  expect(enums).toHaveLength(7);
  expect({ ...api }).toMatchObject(Object.fromEntries(enums));
  for (const each of [api.run, api.runForReport, api.defineConfig, api.PkgtestError])
    expect(each).toBeTypeOf("function");
});
