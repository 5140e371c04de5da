// pkgtest as its users get it: installed from its tarball, outside the checkout.
import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, ownTarball, ROOT, samplePackage, writeFiles } from "../support/cli.js";

const quietly = (file, args, cwd) => execFileSync(file, args, { cwd, encoding: "utf8", stdio: "pipe" });

test("installed from its tarball, the CLI, the API and the types work, on this Node and on the newest", async () => {
  const folder = folderWith(samplePackage());
  const downloads = folderWith({ "package.json": {} });
  quietly("npm", ["install", "--save-dev", ownTarball()], folder);
  quietly("npm", ["install", `node-linux-${process.arch}@latest`], downloads);

  const newest = path.join(downloads, `node_modules/node-linux-${process.arch}/bin/node`);
  const bin = path.join(folder, "node_modules/.bin/pkgtest");
  for (const [file, ...args] of [[bin], [newest, bin]]) {
    const { status, stdout, stderr } = spawnSync(file, args, { cwd: folder, encoding: "utf8" });
    expect([status, stderr], stdout).toEqual([0, ""]);
  }

  const last = folderWith({
    "package.json": { name: "sample-pkg", version: "0.9.0" },
    "index.js": "exports.gone = 1;",
  });
  const config = folderWith({ "pkgtest.yaml": { node: [22], packageManagers: ["bun"] } });
  const flags = ["--config", path.join(config, "pkgtest.yaml"), "--compare", last, "--consumer", "esbuild"];
  expect(quietly(bin, flags, folder)).toMatch(/✔ esbuild [\d.]+ +index\.js[\s\S]*no longer exports gone/);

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
