import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { command, expectExit, folderWith, ROOT, samplePackage } from "../support/cli.js";
import { freePort } from "../support/engines.js";

test("doctor names every fault at once, each with its fix", async () => {
  const folder = folderWith({ ...samplePackage({ config: { sandbox: { passEnv: ["API_TOKEN"] } } }), file: "" });
  const broken = {
    PATH: "",
    PKGTEST_ENGINE: "bubblewrap",
    PKGTEST_CACHE_DIR: `${folder}/file/cache`,
    XDG_STATE_HOME: folder,
  };
  const registry = { npm_config_registry: `http://127.0.0.1:${await freePort()}/`, npm_config_fetch_retries: "0" };
  const run = await command(folder, ["doctor"], { ...broken, ...registry });
  expectExit(run, 1);
  expect([...run.stdout.matchAll(/^✖ (\w+)/gm)].map(([, name]) => name)).toEqual([
    "trust",
    "disk",
    "registry",
    "engine",
  ]);
  expect(run.stdout.match(/fix: \S/g)).toHaveLength(4);
});

test("doctor still tries a sandbox when the config is wrong", async () => {
  const run = await command(folderWith({ ...samplePackage(), "pkgtest.yaml": "nod: [22]\n" }), ["doctor"]);
  expectExit(run, 1);
  expect(run.stdout).toMatch(/✖ config .*pkgtest.yaml:1.*✔ sandbox .*1 fault/s);
});

test("scripts/engine prints only an export, and starts a private daemon once if it has to", () => {
  const folder = fs.mkdtempSync("/var/tmp/pkgtest-test-");
  const env = { ...process.env, DOCKER_HOST: `unix://${folder}/none`, PKGTEST_ENGINE_DIR: folder };
  const script = (...args) => execFileSync(`${ROOT}scripts/engine`, args, { env, encoding: "utf8", stdio: "pipe" });
  onTestFinished(() => {
    script("stop");
    fs.rmSync(folder, { recursive: true, force: true });
  });
  const line = script();
  expect(line).toMatch(/^export DOCKER_HOST=\S+\n$/);
  const pid = () => line.includes(folder) && fs.readFileSync(`${folder}/dockerd.pid`, "utf8");
  const before = pid();
  expect([script(), pid()]).toEqual([line, before]);
  execFileSync("bash", ["-c", `${line}"${process.execPath}" "${ROOT}dist/pkgtest.js" image list --engine docker`], {
    env,
    stdio: "pipe",
  });
});
