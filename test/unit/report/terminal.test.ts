import fc from "fast-check";
import { expect, test } from "vitest";
import { formatTrouble } from "../../../src/report/trouble.js";
import { withoutRuntime } from "../../../src/report/view/excerpt.js";
import { aFinding, aFullReport, aHostileReport, aProject, aReport, aTest, printed } from "../../support/reports.js";

const ON_TERMINAL = { tty: true, variables: { NO_COLOR: "1" } };
const failing = (fields, project = {}) => aProject({ tests: [aTest({ status: "failed", ...fields })], ...project });
const failedRun = (projects) => aReport({ projects, findings: [aFinding(projects)] });

test("a failed run in 80 columns", async () => {
  expect((await printed(aFullReport(), ON_TERMINAL)).stdout).toBe(`sample-pkg@1.0.0
            Node 18     Node 24
  npm       ✔ 4 passed  ✔ 4 passed
  pnpm      – skipped   ✔ 4 passed
  Yarn 1    ✔ 4 passed  ✔ 4 passed
  Yarn PnP  ✖ 2 failed  ✖ 2 failed
  Bun       ✔ 4 passed  ✔ 4 passed

– skipped: pnpm 11.29.1 needs Node >=22.13
  in       pnpm, Node 18

✖ undeclared dependency: dist/index.js loads "ms", which package.json does not
  list
  breaks   Yarn PnP, on Node 18 and 24
  works    npm, pnpm, Yarn 1, Bun, only because "debug" brings it along
  fix      add "ms" to dependencies
  rerun    pkgtest --node 18 --pkg-manager yarn-berry
  more     pkgtest explain undeclared-dependency

  exports: require("sample-pkg") with Yarn PnP, Node 18
  │ Error: sample-pkg tried to access ms, but it isn't declared in its
  │ dependencies; this makes the require call ambiguous and unsound.
  │
  │ Required package: ms
  │     at Object.<anonymous> (/project/.yarn/cache/sample-pkg.zip/node_modules/
  │ sample-pkg/dist/index.js:1:12)
  result   exit code 1
  also     in 1 more project
           exports: import "sample-pkg", in 2 projects
  log      .pkgtest/logs/node18.20.8-yarn-berry/exports.log

▲ network blocked: the install tried to reach stats.example.test
  fix      if it is needed, add it to sandbox.network.installAllow
  accept   pkgtest accept fault-0123456789
  more     pkgtest explain network-blocked

Install audit
  scripts  esbuild@0.25.0 postinstall: node install.js
  network  stats.example.test:443 blocked during install
  wrote    ~/.config/stats/id

  engine   Docker 28.2.2
  images   built from the community-published node-linux packages on npm

✖ Failed: 1 error, 1 warning, 4 of 36 tests failed, 9 projects, 12.3 s
`);
});

test("the grid tells packages, aliases, module types, versions and the scripts-off project apart", async () => {
  const excused = aTest({ status: "skipped", excusedBy: "needs-install-scripts", excusedAs: "warning" });
  const projects = [
    aProject({ installScripts: false, variant: "no-scripts", tests: [excused] }),
    aProject({ packageManager: "pnpm", alias: "pnpm 9", node: "22.9.0" }),
    aProject({ packageManager: "yarn-berry", layout: "hoisted", alias: "linked", moduleType: "esm" }),
    aProject({ package: "other" }),
    failing({ suite: "install", name: "install" }, { package: "other" }),
  ];
  expect((await printed(aReport({ projects }))).stdout).toContain(`sample-pkg@1.0.0
                             Node 22.9.0   Node 22.24.0
  pnpm 9, commonjs           ✔ 2 passed    ·
  Yarn Berry (linked), esm   ·             ✔ 2 passed
  npm, commonjs, no scripts  ·             ▲ 1 warning

other
                 Node 22.24.0
  npm, commonjs  ✖ install
`);
});

test("a grid with many Nodes is split to fit", async () => {
  const projects = Array.from({ length: 11 }, (_, index) => aProject({ node: `${16 + index}.0.0` }));
  const { stdout } = await printed(aReport({ projects }), { ...ON_TERMINAL, timings: true });
  expect(stdout.match(/✔ 2 passed/g)).toHaveLength(11);
  expect(stdout).toMatch(/^ {2}install +5\.5 s +500 ms +500 ms$/m);
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("the times of tests that shared a process add up, but not past the start of the next", async () => {
  const three = (suite, startMs, durationMs) => [1, 2, 3].map(() => aTest({ suite, startMs, durationMs }));
  const tests = [...three("exports", 1000, 100), ...three("bin", 2000, 400), ...three("types", 2500, 50)];
  const projects = [aProject({ tests, startMs: 0, durationMs: 9000 })];
  const { stdout } = await printed(aReport({ projects }), { ...ON_TERMINAL, timings: true });
  expect(stdout).toMatch(/^ {2}exports +300 ms .*\n {2}bin +500 ms .*\n {2}types +150 ms /m);
});

test("output that differs only in paths, frames and versions is shown once, and other output too", async () => {
  const projects = Array.from({ length: 10 }, (_, index) => {
    const node = `${10 + index}.1.0`;
    return failing({ output: `/p/${index}/x/a.cjs:1\nError: boom\n    at f${index} (x)\nNode.js v${node}` }, { node });
  });
  const other = failing({ name: "b.cjs", output: "bang", note: "It timed out.", log: "b.log", rerun: "pkgtest b.cjs" });
  const { stdout } = await printed(failedRun([...projects, other]));
  expect(stdout.match(/boom/g)).toHaveLength(1);
  expect(stdout).toContain("also     in 9 more projects");
  expect(stdout).toContain("│ bang\n  result   It timed out.\n  log      b.log\n  rerun    pkgtest b.cjs\n");
});

test("what a crash prints of Node itself is left out, and the package's own place is kept", async () => {
  const crash = (place) =>
    `${place}:150\n  throw error;\n  ^\n\nError: boom\n    at f (${place}:150:3)\n\nNode.js v22.1.0\n`;
  const projects = ["node:assert", "/p/.pnp.cjs", "/p/index.js"].map((place) =>
    failing({ output: crash(place) }, { id: place }),
  );
  const { stdout } = await printed(failedRun(projects));
  expect(stdout).toContain("Node 22\n  │ Error: boom\n  also     in 1 more project\n");
  expect(stdout).toContain("│ /p/index.js:150\n  │   throw error;");
});

test("the built-in checks have a row of their own beside the user's entries", async () => {
  const projects = [aProject(), aProject({ builtIn: true, moduleType: "esm" })];
  expect((await printed(aReport({ projects }))).stdout).toMatch(/npm, commonjs +✔.*\n +npm, checks +✔/);
});

test.each([
  ["many lines", `first words\n${"line\n".repeat(50_000)}last words\n`],
  ["one line", `first words ${"x".repeat(1e6)} last words`],
  ["one line of slashes and digits", `first words ${"1/".repeat(5e5)} last words`],
])("a flood of %s keeps its start and its end", async (_name, output) => {
  const { stdout } = await printed(failedRun([failing({ output })]));
  expect(stdout).toMatch(/first words.*….*last words/s);
  expect(stdout.length).toBeLessThan(2000);
});

test("a failure that no finding explains is still shown", async () => {
  expect((await printed(aReport({ projects: [failing({ output: "boom" })] }))).stdout).toMatch(/other failures.*boom/s);
});

test("pkgtest's own trouble goes to standard error, each cause once", async () => {
  const error = { message: "The registry did not answer", hint: "Check the network." };
  const alone = await printed(aReport({ projects: [], error }));
  expect(alone).toEqual({ stdout: "", stderr: "✖ The registry did not answer\n  Check the network.\n" });
  expect(formatTrouble(error, false)).toBe(alone.stderr.trimEnd());

  const projects = ["npm", "bun"].map((packageManager) => aProject({ packageManager, status: "error", error }));
  const { stdout, stderr } = await printed(aReport({ projects, error }));
  expect(stderr).toBe(`\n${alone.stderr}  stopped  npm, Node 22; Bun, Node 22\n`);
  expect(stdout).toMatch(/npm +! error.*! Incomplete/s);
  expect((await printed(aReport({ exitCode: 130 }))).stdout).toContain("! Interrupted");
});

test("no text brings a control character, or a line of its own making, to the terminal", async () => {
  const pieces = fc.constantFrom(
    "\u001b",
    "[2J",
    "]0;",
    "\u0007",
    "\u009b",
    "\r",
    "\n",
    "\b",
    "\u202e",
    "✔ Passed",
    " ",
  );
  const property = fc.asyncProperty(fc.string({ unit: pieces }), async (text) => {
    const report = aHostileReport(`x${text}`);
    const { stdout, stderr } = await printed(report, { ...ON_TERMINAL, timings: true });
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^✔ Passed/mu);
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
});

test("a crash is shown without the sandbox's paths and pkgtest's probes", () => {
  const file = "/sandbox/manager/berry/cache/a-file-1.zip/node_modules/a/index.js";
  const output = `Error: a tried to access ms
Required by: a@file:../../pkgtest/tarballs/a.tgz#hash (via /sandbox/x/)
Require stack:
- ${file}
- /sandbox/project/.pkgtest/load.cjs
    at Object.<anonymous> (${file}:1:2)
    at load (/sandbox/project/.pkgtest/load.cjs:1:2)`;
  expect(withoutRuntime(output)).toBe(`Error: a tried to access ms
Require stack:
- node_modules/a/index.js
    at Object.<anonymous> (node_modules/a/index.js:1:2)`);
});

test("a note, or a finding that was silenced, leaves the grid green", async () => {
  const tests = [
    aTest(),
    ...["note", "silenced"].map((excusedAs) => aTest({ status: "skipped", excusedBy: "tool-bug", excusedAs })),
  ];
  expect((await printed(aReport({ projects: [aProject({ tests })] }))).stdout).toMatch(/npm +✔ 1 passed/);
});
