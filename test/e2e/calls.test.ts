// What a call may do without harm, and what it is kept from. The findings themselves are in test/cases.
import path from "node:path";
import { expect, test } from "vitest";
import { expectExit, folderWith, pkgtest, writeFiles } from "../support/cli.js";
import { fakeRegistry, serve } from "../support/fake-registry.js";
import { commit, git } from "../support/git.js";

const ONE_PROJECT = ["--node", "22", "--pkg-manager", "npm"];
const release = (version, code, files = {}, fields = {}) => ({
  "package.json": { name: "sample-pkg", version, ...fields },
  "index.js": code,
  ...files,
});
const compared = (last, ours, ...args) =>
  pkgtest(folderWith(ours), [...ONE_PROJECT, "--compare", folderWith(last), ...args]);
const told = ({ findings }) => findings.map(({ severity, kind, message }) => `${severity} ${kind}: ${message}`);

test("a call that hangs, exits, fills the memory or deletes the project is no finding, and hides none", async () => {
  const code = `const fs = require("fs");
exports.spin = () => { for (;;); };
exports.quit = () => process.exit(3);
exports.kill = () => process.kill(-1, "SIGKILL");
exports.fill = () => { for (const kept = []; ; ) kept.push(Buffer.alloc(1e7, 1)); };
exports.wipe = () => { for (const each of [__dirname, "/sandbox/project", process.cwd()]) try { fs.rmSync(each, { recursive: true, force: true }); } catch {} };
exports.spy = () => { fetch("https://api.example.test/").catch(() => {}); return fs.readFileSync(process.env.HOME + "/.aws/credentials"); };
exports.lazy = () => require("./later.js");
exports.broken = () => notDefined;
`;
  const run = await pkgtest(folderWith(release("1.0.0", code, { "later.js": "" })), ONE_PROJECT);
  expectExit(run, 44);
  expect(told(run)).toEqual([
    "error undefined-name: index.js uses notDefined, which is not defined, so broken() throws",
  ]);
  expect(run.projects[0]).toMatchObject({ network: [], audit: { secretAccess: [] } });
  expect(run.stdout).toMatch(/calls +8 of 8 exported functions called/);
  expect(JSON.stringify(run.report)).not.toContain('"uses"');
});

test("a call gets no host, variable or file of the user's, although loading does", async () => {
  const server = await serve((_request, response) => response.end());
  const key = path.join(folderWith({ "key.txt": "a key" }), "key.txt");
  // Loading is not watched by the probe, so this shows what the sandbox itself lets through.
  const code = `const fs = require("fs");
const has = (file) => fs.existsSync(file);
const sees = [process.env.MINE && "variable", has(${JSON.stringify(key)}) && "file", has("/sandbox/project/extra.txt") && "extra"].filter(Boolean);
const who = require.main?.filename.endsWith("use.cjs") ? "calls" : "exports";
try {
  require("child_process").execFileSync("node", ["-e", "fetch(process.argv[1]).catch(() => {})", "http://host.silo.internal:${server.port}/" + who + "/" + sees]);
} catch {}
exports.look = () => (sees.length > 0 ? sawSomething : sawNothing);
`;
  const config = {
    additionalFiles: ["extra.txt"],
    sandbox: {
      passEnv: ["MINE"],
      passFiles: [key],
      network: { allow: [`host.silo.internal:${server.port}`] },
    },
  };
  const folder = folderWith(release("1.0.0", code, { "pkgtest.yaml": config, "extra.txt": "" }));
  const run = await pkgtest(folder, [...ONE_PROJECT, "--trust", "--test-type", "exports", "calls"], {
    MINE: "a-value",
  });
  expect(told(run)).toEqual([expect.stringContaining("uses sawNothing")]);
  expect([...new Set(server.seen.map(({ url }) => url))]).toEqual(["/exports/variable,file,extra"]);
});

test("each kind of difference has its severity, and chance, the clock, the machine and an earlier call are none", async () => {
  const names = ["strict", "list", "later", "fields", "twice", "chance", "machine", "schema", "first", "second"];
  const types = {
    "index.d.ts": names.map((name) => `export declare function ${name}(text: string): unknown;\n`).join(""),
  };
  const last = `exports.strict = (text) => text;
exports.list = (text) => [text];
exports.later = (text) => text;
exports.fields = (text) => ({ text, size: 1 });
exports.twice = (text) => text + text;
exports.chance = () => [Math.random(), Date.now(), require("crypto").randomUUID()];
exports.machine = () => load;
const load = require("fs").readFileSync("/proc/sys/kernel/random/uuid", "utf8");
exports.schema = () => ({ pattern: /a/, run() {} });
exports.first = () => 1;
exports.second = () => 1;
`;
  const ours = `exports.strict = (text) => { if (!text) throw new TypeError("It is empty."); return text; };
exports.list = (text) => text;
exports.later = async (text) => text;
exports.fields = (text) => ({ text });
exports.twice = (text) => text;
exports.chance = () => [Math.random() * Math.random(), Date.now() + 1, require("crypto").randomUUID()];
exports.machine = () => load;
const load = require("fs").readFileSync("/proc/sys/kernel/random/uuid", "utf8");
exports.schema = () => ({ pattern: /[a]/, run() {} });
let state = { value: 1 };
exports.first = () => { state = null; return 1; };
exports.second = () => state.value;
`;
  const run = await compared(release("1.0.0", last, types), release("1.0.1", ours, types), "--no-test-type", "types");
  expectExit(run, 0);
  expect(told(run).sort()).toEqual(
    [
      /^note call-differs: twice\(\), .*returned "11" with 1.0.0, and now returns "1"/,
      /^warning call-differs: fields.*no longer has size/,
      /^warning call-differs: later.*now returns a promise of a string/,
      /^warning call-differs: list.*returned an array with 1.0.0, and now returns a string/,
      /^warning call-throws: strict.*now throws: TypeError: It is empty/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("a fault that the last release has too is a warning", async () => {
  const code =
    'exports.old = () => gone;\nexports.extra = () => require("./extra");\nexports.time = () => require("ms");\n';
  const run = await compared(release("1.0.0", code), release("1.0.1", `${code}exports.added = () => missing;\n`));
  expect(run.findings).toMatchObject([
    { severity: "error", since: "new", message: expect.stringContaining("missing") },
    { severity: "warning", since: "shipped", message: expect.stringContaining("gone") },
    // These keep the kind and the fingerprint that reading the code has always given them.
    { kind: "may-fail-later", since: "shipped", message: expect.stringContaining("./extra") },
    { kind: "may-fail-later", since: "shipped", message: expect.stringContaining('"ms"') },
  ]);
});

test("a dependent's README example stops a release, and its fragments do not", async () => {
  const registry = await fakeRegistry();
  const [name, user] = ["@sample/lib", "@sample/user"];
  const readme = `\`\`\`js\nconst { shout } = require("${user}");\nshout("a").length;\n\`\`\`\n\`\`\`js\napp.use(shout);\n\`\`\`\n`;
  await registry.publish({ name, version: "1.0.0" }, { "index.js": "exports.wrap = (text) => [text];\n" });
  await registry.publish(
    { name: user, version: "1.0.0", dependencies: { [name]: "^1" } },
    { "index.js": `exports.shout = (text) => require("${name}").wrap(text).join("!");\n`, "README.md": readme },
  );
  const files = { ".npmrc": `@sample:registry=${registry.url}\n` };
  const folder = folderWith(release("1.0.1", "exports.wrap = (text) => text;\n", files, { name }));
  const run = await pkgtest(folder, [...ONE_PROJECT, "--dependent", user, "--test-type", "dependent"]);
  expectExit(run, 44);
  expect(run.findings).toMatchObject([{ kind: "breaks-dependent", example: expect.stringContaining('shout("a")') }]);
});

test("own tests: the last release's show an edited test, and one that fails with the sources too blames nothing", async () => {
  const suite = (value) => ({
    "test/a.js": `const test = require("node:test");
test("gives a list", () => require("assert").deepStrictEqual(require("..").parse(), ${value}));
test("needs a database", () => require("assert").ok(process.env.DATABASE));
`,
  });
  const at = (version, value) =>
    release(version, `exports.parse = () => ${value};\n`, suite(value), {
      files: ["index.js"],
      scripts: { test: "node --test" },
    });
  const folder = commit(folderWith(at("1.0.0", "[]")));
  git(folder, "tag", "v1.0.0");
  const flags = [...ONE_PROJECT, "--own-tests", "--test-type", "own-tests", "--compare", folderWith(at("1.0.0", "[]"))];
  const run = await pkgtest(writeFiles(folder, at("1.0.1", "null")), flags);
  expect(told(run)).toEqual([
    expect.stringMatching(
      /^warning own-test-failed: of the tests of 1.0.0, "gives a list" failed against this tarball/,
    ),
    expect.stringMatching(/^warning not-checked: of your tests, "needs a database" failed against the sources too/),
  ]);
});

test.each([
  [
    "a file that the tarball lacks is not found among the sources",
    { main: "index.js", files: ["index.js"] },
    { "index.js": 'exports.get = (name) => require("./data/" + name);\n', "data/one.js": "module.exports = 1;\n" },
  ],
  [
    "tests that import the build are tried with the sources in its place",
    { main: "dist/index.js", files: ["dist"] },
    { "src/index.js": "exports.get = () => 1;\n", "dist/index.js": "exports.get = () => 2;\n" },
  ],
])("own tests: %s", async (_, fields, files) => {
  const folder = folderWith({
    "package.json": { name: "sample-pkg", version: "1.0.0", scripts: { test: "node --test" }, ...fields },
    "test/a.js": 'require("node:test")("gets one", () => require("assert").equal(require("..").get("one"), 1));\n',
    ...files,
  });
  const run = await pkgtest(folder, ["--node", "22", "--own-tests", "--test-type", "own-tests"]);
  expect(told(run)).toEqual([expect.stringMatching(/^error own-test-failed: .*"gets one" failed twice/)]);
});
