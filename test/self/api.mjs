import assert from "node:assert/strict";
import { defineConfig, PkgManager, PkgtestError, run } from "pkgtest-sandbox";

assert.deepEqual(defineConfig({ packageManagers: [PkgManager.Npm] }), { packageManagers: ["npm"] });
await assert.rejects(run({ package: "./nothing-here.tgz" }), PkgtestError);
