// Each case is compared with what the real mise makes of the same files.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { findMiseFiles } from "../../../src/config/mise/files.js";
import { machine } from "../../support/config.js";
import { miseFolder } from "../../support/mise.js";

const INHERITED = { HOSTV: "inherited", EMPTY: "" };
let bin = "";
beforeAll(async () => {
  bin = await miseFolder();
}, 300_000);

function project(files, variables = {}) {
  const made = machine({ "sub/package.json": {}, "sub/pkgtest.yaml": "mise: { env: true }", ...files });
  const { top, home, folder } = made;
  const env = {
    ...INHERITED,
    HOME: home,
    PATH: "/usr/bin:/bin",
    MISE_OFFLINE: "1",
    MISE_CEILING_PATHS: top,
    MISE_TRUSTED_CONFIG_PATHS: top,
    ...variables,
  };
  const options = (more = {}) => ({ at: "sub", ...more, env: { ...env, ...more.env } });
  const mise = (...args) =>
    spawnSync(path.join(bin, "mise"), args, { cwd: path.join(folder, "sub"), env, encoding: "utf8" });
  return { ...made, options, mise };
}

test("files have mise's precedence", () => {
  const stems = [".config/mise/config", ".config/mise", "mise/config", ".mise/config", "mise", ".mise"];
  const names = [
    ...["", ".local", ".a", ".a.local", ".b", ".b.local", ".unused"].flatMap((infix) =>
      stems.map((stem) => `${stem}${infix}.toml`),
    ),
    ...[".config/mise/conf.d/1.toml", ".config/mise/conf.d/2.toml", ".config/mise/mise.toml", ".tool-versions"],
  ];
  const global = ["config.toml", "config.local.toml", "config.a.toml", "conf.d/1.toml"].map(
    (name) => `../home/.config/mise/${name}`,
  );
  const all = [...names, ...names.map((name) => `sub/${name}`), ...global];
  const { mise, request, options } = project(Object.fromEntries(all.map((name) => [name, ""])), { MISE_ENV: "a,b" });
  const { folder, environment } = request(options());
  const theirs = JSON.parse(mise("config", "ls", "--json").stdout).map((config) => config.path);
  expect(findMiseFiles(folder, environment).map(({ file }) => file)).toEqual(theirs.reverse());
});

test.each([
  [{ "mise.toml": "tools.node = '18'", "sub/.tool-versions": "nodejs 20 22 # two" }],
  [{ "sub/.tool-versions": "node 18", "sub/.config/mise/config.toml": "tools.node = ['20', { version = '22.12' }]" }],
  [{ "mise.toml": "tools.node = '24'", "sub/mise.toml": "tools.python = '3'" }],
])("Node versions of %j", async (files) => {
  const { mise, load, options } = project(files);
  const theirs = JSON.parse(mise("ls", "--current", "--json").stdout).node.map((each) => each.requested_version);
  expect((await load(options())).nodePins.map(({ spec }) => spec)).toEqual(theirs);
});

const DOTENV = String.raw`# comment
export A1=one # trailing
A2="two\nx ${"${A1}"} $A1 \$A1 \"q\""
A3='three ${"${A1}"}'
A4=a#b
A5=${"${HOSTV}-${X}-${NOPE}"}
A6 = spaced
A7="multi
line"
A8=
A9= # only a comment
B1={{env.X}}
B2="a"'b'c
`;

test.each([
  ["order and scalars", { "sub/mise.toml": '[env]\nA = "a"\nB = true\nC = 3\nD = { value = "{{env.A}}d" }\nE = ""' }],
  ["[[env]]", { "sub/mise.toml": '[[env]]\nA = "1"\n[[env]]\nA = "{{env.A}}2"' }],
  [
    "false",
    { "mise.toml": "[env]\nA = 1\nB = 1", "sub/mise.toml": '[env]\nA = false\nHOSTV = false\nC = "${HOSTV:-gone}"' },
  ],
  [
    "default",
    {
      "mise.toml": "env.A = 'parent'",
      "sub/mise.toml": "[env]\nA = { default = 'd' }\nB = { default = 'd' }\nEMPTY = { default = 'd' }",
    },
  ],
  ["required", { "mise.toml": "env.A = { required = 'help' }", "sub/mise.local.toml": "env.A = 'given'" }],
  [
    "dollars",
    {
      "sub/mise.toml":
        '[env]\nX = "x"\nY = "$NOPE|${NOPE}|${X:-z}|${EMPTY:-z}|${EMPTY-z}|$$X|$|$1|${X}y|${NOPE:-$X}|$HOSTV"',
    },
  ],
  [
    "templates",
    {
      "mise.toml": "[vars]\nv = 'parent'\n[env]\nP = '{{ vars.v }}|{{ config_root }}'",
      "sub/.config/mise/config.toml": `[vars]\nv = "v"\nfor_tasks = "{{ exec(command='echo') }}"\nw = "{{vars.v}}w"\n[env]\nX = "x"\nLATE = { value = "{{env.Y}}", tools = true }
Y = "{{ vars.w | upper }}|{{ get_env(name='X', default='no') }}|{{ get_env(name='HOSTV') }}|{{ env['X'] }}|{{ env.NOPE | default(value='k') }}|{{config_root}}|{{ cwd | basename }}"`,
    },
  ],
  [
    "a dotenv file",
    { "sub/mise.toml": '[env]\nX = "x"\nA1 = "before"\n_.file = ".env"\nA4 = "after {{env.A4}}"', "sub/.env": DOTENV },
  ],
  [
    "other files",
    {
      "mise.toml":
        '[env]\nX = "x"\n_.file = ["a.json", "a.yaml", "a.toml", "missing", "*.vars", { path = "b.env", expand = true }]',
      "a.json": { J: 1, K: true, L: "${X}" },
      "a.yaml": "Y: two",
      "a.toml": "T = 3",
      "1.vars": "G=1",
      "2.vars": "H=2",
      "b.env": "E=${X}${G}",
    },
  ],
  [
    "the global file",
    { "../home/.config/mise/config.toml": "[env]\nA = 'global'\nB = 'global'", "mise.toml": "env.B = 'project'" },
  ],
])("[env]: %s", async (_, files) => {
  const { mise, load, options } = project(files);
  const { PATH: _path, ...theirs } = JSON.parse(mise("env", "--json").stdout);
  expect((await load(options())).sandbox.env).toEqual(theirs);
});

test("_.path has mise's order, from the project's root", async () => {
  const { mise, load, options, folder } = project({
    "mise.toml": "env._.path = 'p'",
    "sub/.config/mise.toml": "env._.path = ['./a', '{{config_root}}/b']",
  });
  const theirs = JSON.parse(mise("env", "--json").stdout)
    .PATH.split(":")
    .filter((each) => each.startsWith(folder));
  expect((await load(options())).sandbox.path).toEqual(theirs.map((each) => path.basename(each)));
});

test.each([
  ["[env]\nA = 1\nKEY = { required = 'Ask the team' }", /mise\.toml:3: .*KEY.*\nAsk the team/],
  ["[env]\nA = '{{env.B}}'\nB = 'b'", /mise\.toml:2: env\.B is not defined/],
])("what mise refuses stops a run, but not a listing: %j", async (text, expected) => {
  const { mise, refusal, load, options } = project({ "sub/mise.toml": text });
  expect(mise("env", "--json").status).toBe(1);
  expect(await refusal(options())).toMatch(expected);
  await load(options({ trust: "not-needed" }));
});

test("inherited values are passed in, and redacted ones are secrets", async () => {
  const { load, mise, options } = project({
    "sub/mise.toml": `redactions = ["T_*"]\n[env]\nT_A = "t"\nR = { value = "r", redact = true }\nPLAIN = "plain-value"
_.file = { path = ".env", redact = true }\nHOSTV = { required = true }\nOTHER = { default = "d" }`,
    "sub/.env": "F=f",
  });
  const { sandbox } = await load(options({ env: { OTHER: "mine" } }));
  expect(sandbox.env).toMatchObject({ HOSTV: "inherited", OTHER: "mine" });
  const theirs = Object.values(JSON.parse(mise("env", "--json", "--redacted").stdout));
  expect(sandbox.secrets.sort()).toEqual([...theirs, "inherited"].sort());
});

test("a secret of the host's stays one under another name", async () => {
  const { load, options } = project({ "sub/mise.toml": '[env]\nHEADER = "Bearer $MY_TOKEN"\nPLAIN = "$HOSTV"' });
  expect((await load(options({ env: { MY_TOKEN: "0123456789" } }))).sandbox.secrets).toEqual(["Bearer 0123456789"]);
});

test("code is run by the user's mise, under its trust and only after ours", async () => {
  const { load, refusal, options, folder } = project({
    "sub/mise.toml": `[env]\nA = "{{ exec(command='echo from-a-command') }}"\nB = "{{env.A}}!"\n_.source = "x.sh"\nC = "plain-value"`,
    "sub/x.sh": "touch ran\nexport S=s\n",
  });
  const env = { PATH: `${bin}:/usr/bin:/bin` };
  expect(await refusal(options())).toMatch(/mise\.toml:2: only mise can evaluate .*no mise on PATH/);
  expect(await refusal(options({ env, trust: "ask" }))).toMatch(/pkgtest trust/);
  expect(await refusal(options({ env: { ...env, MISE_TRUSTED_CONFIG_PATHS: "" } }))).toMatch(
    /not trusted[\s\S]*mise trust/,
  );
  await load(options({ env, trust: "not-needed" }));
  expect(fs.existsSync(path.join(folder, "sub/ran"))).toBe(false);

  const { sandbox } = await load(options({ env }));
  expect(sandbox.env).toEqual({ A: "from-a-command", B: "from-a-command!", C: "plain-value", S: "s" });
  expect(sandbox.secrets).toEqual(["from-a-command", "from-a-command!"]);
  expect(fs.existsSync(path.join(folder, "sub/ran"))).toBe(true);
});
