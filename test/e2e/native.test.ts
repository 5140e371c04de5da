import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const ADDON = {
  "package.json": { name: "sample-addon", version: "1.0.0", main: "index.js" },
  "binding.gyp": { targets: [{ target_name: "addon", sources: ["addon.c"] }] },
  "addon.c": `#include <node_api.h>
NAPI_MODULE_INIT() {
  napi_value answer;
  napi_create_int32(env, 42, &answer);
  napi_set_named_property(env, exports, "answer", answer);
  return exports;
}\n`,
  "index.js": 'require("assert").equal((module.exports = require("./build/Release/addon.node")).answer, 42);\n',
};

slowTest("an N-API addon builds with no config and no download, on two Node versions", async () => {
  const run = await pkgtest(folderWith(ADDON), ["--node", "22", "24", "--pkg-manager", "npm", "yarn-berry", "bun"]);
  expectExit(run, 0);
  const withScripts = run.projects.filter(({ installScripts }) => installScripts);
  expect(withScripts.map(({ status, network }) => [status, network])).toEqual(Array(6).fill(["passed", []]));
  expect(run.findings.map(({ kind }) => kind)).toEqual(["needs-install-scripts"]);
});

test("the compiler is found to be needed where only a dependency builds", async () => {
  const inFolder = (folder, files) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
  const app = samplePackage({
    manifest: { dependencies: { "sample-addon": "1.0.0" } },
    config: { packageManagers: ["pnpm", "yarn-v1"] },
  });
  const folder = folderWith({
    "package.json": { private: true, workspaces: ["addon", "app"] },
    ...inFolder("addon", ADDON),
    ...inFolder("app", { ...app, "index.js": 'module.exports = require("sample-addon");\n' }),
  });
  const run = await pkgtest(`${folder}/app`);
  expectExit(run, 0);
  expect(inSuite(run, "file").map(({ status }) => status)).toEqual(["passed", "passed"]);
});
