// pkgtest as its users get it: installed from its tarball, outside the checkout.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, samplePackage, writeFiles } from "../support/cli.js";

const quietly = (file, args, cwd) => execFileSync(file, args, { cwd, encoding: "utf8", stdio: "pipe" });

test("installed from its tarball, the CLI, the API and the types work, on this Node and on the newest", async () => {
  const folder = folderWith(samplePackage());
  const downloads = folderWith({ "package.json": {} });
  // From a copy without scripts, since `prepare` would rebuild dist/ under the other tests.
  const manifest = { ...JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")), scripts: undefined };
  const copy = folderWith({ "package.json": manifest });
  for (const name of manifest.files) fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  const tarball = quietly("npm", ["pack", "--silent", "--pack-destination", downloads], copy).trim();
  quietly("npm", ["install", "--save-dev", path.join(downloads, tarball)], folder);
  quietly("npm", ["install", `node-linux-${process.arch}@latest`], downloads);

  const newest = path.join(downloads, `node_modules/node-linux-${process.arch}/bin/node`);
  const bin = path.join(folder, "node_modules/.bin/pkgtest");
  for (const [file, ...args] of [[bin], [newest, bin]]) {
    const { status, stdout, stderr } = spawnSync(file, args, { cwd: folder, encoding: "utf8" });
    expect([status, stderr], stdout).toEqual([0, ""]);
  }

  const scripted = folderWith({
    "package.json": { name: "scripted", version: "1.0.0" },
    "pkgtest.config.ts":
      'import { PkgManager } from "@hanseltime/pkgtest";\nexport default { packageManagers: [PkgManager.Pnpm] as string[] };\n',
  });
  expect(quietly(bin, ["list"], scripted)).toMatch(/node\d+-pnpm .*\n\n1 project/);

  writeFiles(folder, {
    "tsconfig.json": {
      compilerOptions: { module: "nodenext", strict: true, outDir: "out", types: [] },
      files: ["use.mts"],
    },
    "use.mts": `import { defineConfig, ModuleTypes, PkgManager, run, runForReport } from "pkgtest-sandbox";
// @ts-expect-error: no such manager
defineConfig({ packageManagers: ["nmp"] });
const passed: boolean = await run({ isCI: false, parallel: 1, filters: { packageManagers: [PkgManager.Npm], noModuleTypes: [ModuleTypes.ESM] } });
const report = await runForReport({ package: "underscore@1.13.5", installOnly: true });
console.log("outcome", passed, report.exitCode, report.findings[0]?.kind);\n`,
  });
  quietly(process.execPath, [path.join(ROOT, "node_modules/typescript/bin/tsc")], folder);
  expect(quietly(process.execPath, ["out/use.mjs"], folder)).toContain("outcome true 44 install-script-failed");
});
