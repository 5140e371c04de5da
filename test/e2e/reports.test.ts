import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { command, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { launchBrowser, readJunit } from "../support/report-readers.js";
import { obeyedCommands } from "../support/reports.js";

/** A report without what differs between two runs of one plan: times, and the text that tools print. */
function essenceOf({ exitCode, packages, projects, findings }) {
  const varying = new Set(["startMs", "durationMs", "timings", "output"]);
  return JSON.parse(JSON.stringify({ exitCode, packages, projects, findings }), (key, value) =>
    varying.has(key) ? undefined : value,
  );
}

test("three shards, merged, equal one run", async () => {
  const folder = folderWith({
    "package.json": { name: "sample-pkg", version: "1.0.0", dependencies: { debug: "4.3.4" } },
    "index.js": 'module.exports = require("ms");\n',
    "pkgtest.yaml": { node: [22], packageManagers: ["npm", "yarn-berry", "bun"] },
  });
  // As docs/ci.md has it: the plan and the reports lie in the package's folder, and must not change its tarball.
  const out = path.join(folder, ".pkgtest");
  const plan = path.join(out, "plan.json");
  fs.mkdirSync(out);
  fs.writeFileSync(plan, (await command(folder, ["list", "--json"])).stdout);
  const whole = await pkgtest(folder, ["--plan", plan]);
  expect(whole.code, whole.printed).toBe(44);

  const files = [1, 2, 3].map((index) => path.join(out, `shard-${index}.json`));
  const codes = [];
  for (const [index, file] of files.entries()) {
    codes.push((await command(folder, ["--plan", plan, "--shard", `${index + 1}/3`, "--output-file", file])).code);
  }
  expect(codes.sort()).toEqual([0, 0, 44]);

  const merged = await pkgtest(folderWith(), ["merge", ...files.toReversed()]);
  expect(merged.code, merged.printed).toBe(44);
  expect(essenceOf(merged.report)).toEqual(essenceOf(whole.report));
  // No shard alone could know for whom it works.
  expect(merged.stdout).toMatch(/undeclared dependency.*breaks +Yarn PnP.*works +npm, Bun/s);

  const partial = await command(out, ["merge", files[0], files[2]]);
  expect(partial.code).toBe(1);
  expect(partial.stderr).toContain("Shard 2 of 3 is missing");
});

test("markup, control characters and workflow commands stay text in every report", async () => {
  const markup = `<img src=x onerror=alert(1)>]]>"'&lt;`;
  const output = `${markup}</pre></script>\n::error::forged\n  ::add-mask::e\nx ##[error]forged\n\n\u001b[2J\u001b]0;t\u0007\0\u202eend`;
  const say = `console.log(${JSON.stringify(output)});`;
  const folder = folderWith({
    ...samplePackage({
      manifest: { scripts: { postinstall: `node say.js # ${markup} ##[error]forged` } },
      config: { packageManagers: [{ packageManager: "npm", alias: "<b>##[error]alias" }] },
    }),
    "say.js": `${say} require("fs").writeFileSync(require("os").homedir() + "/<u>\\n::error::forged", "");`,
    [`checks/${markup}##[error]\u001b[31m.cjs`]: `${say} process.exit(1);`,
  });
  const out = folderWith();
  const [xml, html, summary] = ["r.xml", "r.html", "summary.md"].map((name) => path.join(out, name));
  const flags = ["--reporter", `junit=${xml}`, "--reporter", `html=${html}`, "--debug", "--timings"];
  const run = await pkgtest(folder, flags, { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: summary, NO_COLOR: "1" });
  expect(run.code, run.printed).toBe(44);

  expect(run.stdout).toContain("│ ::error::forged");
  expect(run.printed).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(obeyedCommands(run.stderr)).toEqual([]);
  expect(obeyedCommands(run.stdout)).toEqual([
    expect.stringMatching(/^::error title=sample-pkg%3A [\w ]+::(?!.*##\[)/),
  ]);
  expect(run.tests.find(({ status }) => status === "failed").output).toContain(markup);

  const query = readJunit(fs.readFileSync(xml, "utf8"));
  expect(query("string(//testcase[failure]/@name)")).toContain(markup);
  expect(query("string(//failure)")).toContain(markup);

  const markdown = fs.readFileSync(summary, "utf8");
  expect(markdown).toContain("&lt;img src=x");
  expect(markdown).not.toMatch(/<(img|b|u)\b|^[^<\n]/m);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(html).href);
  expect(await page.locator("img, b, u").count()).toBe(0);
  expect(await page.locator("#findings").innerText()).toContain(`${markup}</pre></script>`);
  expect(await page.locator("#audit").innerText()).toContain(markup);
});
