import { spawn } from "node:child_process";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { freePort } from "../support/engines.js";
import { onTerminal } from "../support/terminal.js";

test("the shell has a real terminal, the project's policy, forwarded ports and masked secrets", async () => {
  const port = await freePort();
  const sandbox = { ports: [{ host: port, guest: 8080 }], passEnv: ["API_TOKEN"] };
  const folder = folderWith(samplePackage({ config: { sandbox, packageManagers: ["yarn-berry"] } }));
  const terminal = onTerminal(folder, ["shell", "--trust"], { API_TOKEN: "zq-hidden-value" });
  await terminal.shows(/\/sandbox\/project\$ /);
  terminal.type(
    `node -p "[process.stdout.isTTY, process.stdout.columns, require('sample-pkg').answer, process.env.API_TOKEN].join()"\r`,
  );
  await terminal.shows(/true,100,42,\*\*\*/);

  spawn("stty", ["-F", /tty=(\S+)/.exec(terminal.screen())[1], "cols", "120"]);
  terminal.type(
    `until [ "$(stty size)" = "30 120" ]; do sleep 0.1; done; printf '\\033]52;c;aGk=\\007re%s\\n' sized\r`,
  );
  await terminal.shows(/resized/);
  expect(terminal.screen()).not.toContain("\x1b]52");

  terminal.type(
    `node -e "http.createServer((_, r) => r.end('from inside')).listen(8080, () => console.log('up', 1 + 1))"\r`,
  );
  await terminal.shows(/up .*2/);
  expect(await (await fetch(`http://127.0.0.1:${port}/`)).text()).toBe("from inside");
  terminal.type("\x03");
  await terminal.shows(/\^C[\s\S]*\$ /);
  terminal.type(`node -e "fetch('https://out.example.test').catch(() => {})"; exit 7\r`);
  expect(await terminal.code).toBe(7);
  expect(terminal.screen()).toContain("Blocked during the test phase: out.example.test:443");
});

test("exec runs one command in each project, as arguments and not as shell text", async () => {
  const folder = folderWith(samplePackage({ config: { packageManagers: ["npm", "yarn-berry"] } }));
  const run = await command(folder, [
    "exec",
    "--",
    "node",
    "-p",
    "require('sample-pkg').answer + process.argv[1]",
    "$(exit 3) --failFast",
  ]);
  expectExit(run, 0);
  expect(run.stdout).toBe("42$(exit 3) --failFast\n".repeat(2));
  const zoneThenFail = ["sh", "-c", "readlink -e /etc/localtime; false"];
  const failed = await command(folder, ["exec", "--pkg-manager", "npm", "--", ...zoneThenFail]);
  expectExit(failed, 44);
  expect(failed.stdout).toBe("/usr/share/zoneinfo/Etc/UTC\n");
  expect((await command(folder, ["shell"])).printed).toContain("needs a terminal");
});

test("a kept project reopens as it was left, until it is cleaned away", async () => {
  const folder = folderWith({
    ...samplePackage({ config: { packageManagers: ["pnpm"] }, manifest: { dependencies: { ms: "2.1.3" } } }),
    "index.js": 'exports.answer = require("ms")("42ms");\n',
    "checks/b.cjs": 'require("fs").writeFileSync("left.txt", "left behind\\n"); process.exit(1);\n',
  });
  const env = { XDG_STATE_HOME: folderWith() };
  expectExit(await pkgtest(folder, ["--preserve", "--fail-fast"], env), 44);
  const reopened = await command(folder, ["exec", "--", "sh", "-c", "node src/checks/a.cjs && cat left.txt"], env);
  expect(reopened.stdout, reopened.printed).toBe("left behind\n");
  expectExit(await command(folder, ["exec", "--fresh", "--", "cat", "left.txt"], env), 44);

  expectExit(await command(folder, ["clean", "--check"], env), 22);
  expectExit(await command(folder, ["clean"], env), 1);
  expectExit(await command(folder, ["clean", "--yes"], env), 0);
  expectExit(await command(folder, ["clean", "--check"], env), 0);

  const asking = onTerminal(folder, ["--ipreserve"], env);
  await asking.shows(/node22-pnpm failed. Keep it\?/);
  asking.type("y\r");
  expect(await asking.code).toBe(44);
  expectExit(await command(folder, ["clean", "--check"], env), 22);
});
