import { spawn } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { shellCommand } from "../../src/base/shell-quote.js";
import { CLI, command, folderWith, pkgtest, samplePackage, writeFiles } from "../support/cli.js";

/** The user's own config and trust records are kept out, and the cache is kept in. */
function privateFolders() {
  const folder = folderWith();
  return { XDG_CONFIG_HOME: path.join(folder, "config"), XDG_STATE_HOME: path.join(folder, "state") };
}

/** Runs the CLI on a real terminal, and types the answer once the question is there. */
function onTerminal(folder, env, answer) {
  const child = spawn("script", ["-qec", shellCommand([process.execPath, CLI]), "/dev/null"], {
    cwd: folder,
    env: { ...process.env, CI: undefined, GITHUB_ACTIONS: undefined, ...env },
  });
  let printed = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    if (!printed.includes("[y/N]") && (printed + text).includes("[y/N]")) child.stdin.write(answer);
    printed += text;
  });
  return new Promise((resolve) => child.on("close", (code) => resolve({ code, printed })));
}

test("init writes a config that config show reads, from anywhere in the package", async () => {
  const folder = folderWith({ "package.json": { name: "a", version: "1.0.0" }, "src/.keep": "" });
  const [src, env] = [path.join(folder, "src"), privateFolders()];
  expect(await command(src, ["init"], env)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("../pkgtest.yaml"),
  });
  expect(await command(src, ["init"], env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("exists already"),
  });

  writeFiles(folder, { "pkgtest.local.yaml": "timeout: 5s" });
  expect((await command(folder, ["config", "show"], env)).stdout).toMatch(/^timeout: 5s +# pkgtest\.local\.yaml:1$/m);
  const { settings } = JSON.parse((await command(src, ["config", "show", "--json", "--node", "v22"], env)).stdout);
  expect(settings).toContainEqual({ key: "node", value: ["22"], origin: { scope: "flag", source: "--node" } });
});

test("what the files of three tools ask for reaches a test only once it is trusted", async () => {
  const script = 'test "$COLOUR $SIZE $WORD ${#API}" = "green 3 hello 14" && hello && grep -q ini tool.ini';
  const folder = folderWith({
    ...samplePackage({
      config: { mise: { env: true }, additionalFiles: [["tools", "tools"]] },
      entry: { scriptTests: [{ name: "env", script: `echo "$API"; ${script}` }] },
    }),
    "mise.toml": '[env]\nCOLOUR = "green"\n_.file = ".env"\n_.path = "tools"\n',
    ".env": "SIZE=3\n",
    ".siloconf": { passEnv: ["API"], passFiles: ["tool.ini"], overrides: { node: { env: { WORD: "hello" } } } },
    "tools/hello": "#!/bin/sh\n",
    "tool.ini": "ini",
  });
  const env = { ...privateFolders(), API: "a-secret-value" };
  const refused = { code: 1, printed: expect.stringContaining("pkgtest trust") };

  expect(await command(folder, [], env)).toMatchObject(refused);
  expect(await onTerminal(folder, env, "\r")).toMatchObject(refused);
  expect((await command(folder, ["trust"], env)).stdout).toContain("pass your variable API  (.siloconf:");
  const run = await pkgtest(folder, [], env);
  expect(run.code, run.printed).toBe(0);
  expect(JSON.stringify(run)).not.toContain(env.API);

  await command(folder, ["trust", "--revoke"], env);
  expect(await command(folder, [], env)).toMatchObject(refused);
  expect(await onTerminal(folder, env, "y\r")).toMatchObject({ code: 0 });
  expect(JSON.parse((await command(folder, ["config", "show", "--json"], env)).stdout).trust).toBe("trusted");
});
