// Reports to feed to the reporters, and streams that record what they print.
import { Writable } from "node:stream";
import { readEnvironment } from "../../src/base/environment.js";
import { openReporters } from "../../src/report/open.js";

const LAYOUTS = { npm: "hoisted", pnpm: "isolated", "yarn-v1": "hoisted", "yarn-berry": "pnp", bun: "hoisted" };

export function aTest(fields = {}) {
  return { suite: "file", name: "a.cjs", status: "passed", startMs: 900, durationMs: 120, output: "", ...fields };
}

export function aProject({ node = "22.24.0", packageManager = "npm", ...fields } = {}) {
  const tests = fields.tests ?? [aTest({ suite: "install", name: "install", startMs: 400, durationMs: 500 }), aTest()];
  return {
    id: `node${node}-${packageManager}`,
    order: 0,
    package: "sample-pkg",
    node,
    packageManager,
    packageManagerVersion: "11.2.3",
    alias: "pkgtest default",
    layout: LAYOUTS[packageManager],
    moduleType: "commonjs",
    installScripts: true,
    scriptsOffProbe: false,
    status: tests.some(({ status }) => status === "failed") ? "failed" : "passed",
    image: { name: "pkgtest:abc", source: "npm" },
    startMs: 100,
    durationMs: 1200,
    timings: [{ name: "starting the sandbox", startMs: 100, durationMs: 300 }],
    tests,
    network: [],
    audit: { installScripts: [], filesWritten: [], secretAccess: [] },
    rerun: `pkgtest --node ${Number.parseInt(node, 10)} --pkg-manager ${packageManager}`,
    ...fields,
  };
}

/** A finding that explains every test of these projects that did not pass. */
export function aFinding(projects = [], fields = {}) {
  const tests = projects.flatMap(({ id, tests }) =>
    tests.flatMap(({ status }, index) => (status === "passed" ? [] : [{ project: id, index }])),
  );
  return {
    kind: "test-failed",
    severity: "error",
    title: "test failed",
    package: "sample-pkg",
    message: "a.cjs fails",
    fix: "read its output",
    projects: projects.map(({ id }) => id),
    tests,
    ...fields,
  };
}

export function aReport({ projects = [aProject()], findings = [], ...fields } = {}) {
  const failed = projects.some(({ status }) => status === "failed") || findings.some((f) => f.severity === "error");
  const exitCode = fields.exitCode ?? (fields.error ? 1 : failed ? 44 : 0);
  const manifest = { name: "sample-pkg", version: "1.0.0" };
  const facts = { ...manifest, integrity: "sha512-AAAA", manifest, files: ["index.js", "package.json"] };
  return {
    version: 1,
    ok: exitCode === 0,
    exitCode,
    pkgtestVersion: "0.1.0",
    startedAt: "2026-01-02T03:04:05.678Z",
    durationMs: 12_300,
    engine: { name: "docker", description: "Docker 28.2.2", unenforcedLimits: [] },
    packages: [
      {
        ...facts,
        ignore: [],
        onBlocked: "warn",
        inspections: {},
        evidence: { hasFolder: true, leftOut: [], firstLines: [] },
      },
    ],
    projects: projects.map((project, order) => ({ ...project, order })),
    findings,
    timings: [{ name: "packing", startMs: 0, durationMs: 90 }],
    ...fields,
  };
}

const NOT_LISTED = `Error: sample-pkg tried to access ms, but it isn't declared in its dependencies; this makes the require call ambiguous and unsound.

Required package: ms
    at require$$0.Module._resolveFilename (/project/.pnp.cjs:6410:13)
    at Module._load (node:internal/modules/cjs/loader:1051:27)
    at Object.<anonymous> (/project/.yarn/cache/sample-pkg.zip/node_modules/sample-pkg/dist/index.js:1:12)
`;

/** Two Nodes under five managers, with a failure, a warning, a skip and an audit. */
export function aFullReport() {
  const scripts = { name: "esbuild", version: "0.25.0", scripts: { postinstall: "node install.js" } };
  const projects = ["18.20.8", "24.24.0"].flatMap((node, row) =>
    Object.keys(LAYOUTS).map((packageManager, column) => {
      const startMs = 300 + (row * 5 + column) * 1050;
      const log = `.pkgtest/logs/node${node}-${packageManager}/exports.log`;
      const broken = packageManager === "yarn-berry" && { status: "failed", output: NOT_LISTED, exitCode: 1, log };
      const tests = [
        aTest({ suite: "install", name: "install", startMs: startMs + 400, durationMs: 1100, output: "added 4" }),
        aTest({ suite: "exports", name: 'require("sample-pkg")', startMs: startMs + 1500, ...broken }),
        aTest({ suite: "exports", name: 'import "sample-pkg"', startMs: startMs + 1620, ...broken }),
        aTest({ suite: "bin", name: "sample --help", startMs: startMs + 1740, durationMs: 300, output: "usage" }),
      ];
      const ran = {
        tests,
        durationMs: 2100,
        timings: [{ name: "starting the sandbox", startMs, durationMs: 400 }],
        network: [{ host: "stats.example.test", port: 443, phase: "install", allowed: false, count: 2 }],
        audit: { installScripts: [scripts], filesWritten: ["~/.config/stats/id"], secretAccess: [] },
      };
      const skipped = { status: "skipped", reason: "pnpm 11.29.1 needs Node >=22.13", tests: [], timings: [] };
      return aProject({ node, packageManager, startMs, ...(row === 0 && column === 1 ? skipped : ran) });
    }),
  );
  const findings = [
    aFinding(
      projects.filter(({ status }) => status === "failed"),
      {
        kind: "undeclared-dependency",
        title: "undeclared dependency",
        message: 'dist/index.js loads "ms", which package.json does not list',
        breaks: "Yarn PnP, on Node 18 and 24",
        works: 'npm, pnpm, Yarn 1, Bun, only because "debug" brings it along',
        fix: 'add "ms" to dependencies',
        rerun: "pkgtest --node 18 --pkg-manager yarn-berry",
        output: NOT_LISTED,
      },
    ),
    aFinding([], {
      kind: "network-blocked",
      severity: "warning",
      title: "network blocked",
      message: "the install tried to reach stats.example.test",
      fix: "if it is needed, add it to sandbox.network.installAllow",
      ignore: 'checks: { ignore: ["fault-0123456789"] }',
      accept: "pkgtest accept fault-0123456789",
      projects: projects.filter(({ network }) => network.length > 0).map(({ id }) => id),
    }),
  ];
  return aReport({ projects, findings });
}

export const HOSTILE = [
  `</pre></script>"'><img src=x onerror=alert(1)>]]>&amp;\u001b[2J\u001b]0;title\u0007\u009b31m\u0000\u202e\ud800`,
  "::error::forged",
  "  ::add-mask::a ##[error]forged %0A",
  "",
  "# [link](https://evil.test) ```",
].join("\n");

/** A report with `text` in every field that is free text. */
export function aHostileReport(text = HOSTILE) {
  const trouble = { message: text, hint: text };
  const timings = [{ name: text, startMs: 0, durationMs: 5 }];
  const common = { package: text, node: text, alias: text, packageManagerVersion: text, rerun: text, timings };
  const failed = aProject({
    ...common,
    id: text,
    image: { name: text, source: "npm" },
    tests: [aTest({ name: text, status: "failed", output: text, note: text, log: text, rerun: text })],
    network: [{ host: text, port: 443, phase: "install", allowed: false, reason: text, count: 1 }],
    audit: {
      installScripts: [{ name: text, version: text, scripts: { [text]: text } }],
      filesWritten: [text],
      secretAccess: [{ decoy: text, how: "dns", phase: "install", host: text }],
    },
  });
  const skipped = aProject({ ...common, packageManager: "bun", status: "skipped", reason: text, tests: [] });
  const stopped = aProject({ ...common, packageManager: "pnpm", status: "error", error: trouble, tests: [] });
  const fields = ["title", "package", "message", "fix", "breaks", "works", "rerun", "ignore", "accept", "output"];
  return aReport({
    projects: [failed, skipped, stopped],
    findings: [aFinding([failed], Object.fromEntries(fields.map((field) => [field, text])))],
    engine: { name: "docker", description: text, unenforcedLimits: [] },
    pkgtestVersion: text,
    error: trouble,
    timings,
  });
}

export function recorder(traits = {}) {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: "" }, traits);
}

/** The reporters on recording streams. `tty` makes standard output a terminal of 80 columns. */
export async function reportersOn({ cwd = "/nowhere", variables = {}, tty = false, ...options } = {}) {
  const stdout = options.stdout ?? recorder(tty ? { isTTY: true, columns: 80, rows: 24 } : {});
  const stderr = recorder();
  const environment = readEnvironment(variables, cwd);
  const defaults = { reporters: [], outputFiles: [], debug: false, timings: false };
  return { stdout, stderr, reporter: await openReporters({ ...defaults, ...options, environment, stdout, stderr }) };
}

/** What the reporters print at the end of a run. */
export async function printed(report, options = {}) {
  const { reporter, stdout, stderr } = await reportersOn(options);
  await reporter.finish(report);
  return { stdout: stdout.text, stderr: stderr.text };
}

/** The lines of a log that GitHub's runner would obey, other than those that stop and resume commands. */
export function obeyedCommands(log) {
  const obeyed = [];
  let token: string | undefined;
  for (const line of log.split(/\r\n?|\n/)) {
    if (token) token = line.trimStart().startsWith(`::${token}::`) ? undefined : token;
    else if (line.startsWith("::stop-commands::")) token = line.slice("::stop-commands::".length);
    else if (line.trimStart().startsWith("::") || line.includes("##[")) obeyed.push(line);
  }
  return token ? [...obeyed, "commands were left stopped"] : obeyed;
}
