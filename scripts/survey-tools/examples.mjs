// Holds the example of each changed signature against plain npm and tsc. No script or code of any package is run.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { readResult } from "./results.mjs";

const MODULES = path.resolve(import.meta.dirname, "../../node_modules");
const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: "preserve",
  target: "esnext",
  types: ["node"],
};

export async function confirmExamples(specs, { out }) {
  const counts = { use: 0, rare: 0, unlikely: 0, unconfirmed: 0 };
  for (const spec of specs) {
    const [facts] = readResult(out, spec)?.report?.packages ?? [];
    const changes = facts?.comparison?.changes.signatures ?? [];
    if (changes.length === 0) continue;
    const examples = changes.map(({ example }) => example);
    const [before, now] = await Promise.all(
      [facts.comparedWith, facts].map(({ name, version }) => failingWith(name, version, examples)),
    );
    for (const [index, { weight, example }] of changes.entries()) {
      const isProof = !before.has(index) && now.has(index);
      counts[isProof ? weight : "unconfirmed"] += 1;
      if (!isProof)
        console.log(`${spec}: this ${before.has(index) ? "never compiled" : "still compiles"}:\n${example}\n`);
    }
  }
  const { use, rare, unlikely, unconfirmed } = counts;
  console.log(`tsc confirms ${use} examples that are errors outside a major, ${rare} warnings and ${unlikely} notes.`);
  if (unconfirmed > 0) console.log(`It does not confirm ${unconfirmed}.`);
  return unconfirmed > 0 ? 1 : 0;
}

/** The places of the examples that do not compile with that release. */
async function failingWith(name, version, examples) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-examples-"));
  const write = (file, text) => fs.writeFileSync(path.join(cwd, file), text);
  const install = (...specs) =>
    execa("npm", ["install", "--ignore-scripts", "--no-audit", "--force", ...specs], { cwd });
  try {
    write("package.json", "{}");
    await install(`${name}@${version}`);
    const home = path.join(cwd, "node_modules", name);
    const { peerDependencies = {} } = JSON.parse(fs.readFileSync(path.join(home, "package.json"), "utf8"));
    const isTyped = fs.readdirSync(home, { recursive: true }).some((file) => /\.d\.[cm]?ts$/.test(file));
    const typesOf = (each) => `@types/${each.replace(/^@(.*)\//, "$1__")}`;
    const wanted = [
      ...(isTyped ? [] : [`${typesOf(name)}@<=${version.split(".", 2).join(".")}`]),
      ...Object.keys(peerDependencies)
        .filter((peer) => /^react(-dom)?$/.test(peer))
        .map(typesOf),
    ];
    if (wanted.length > 0) await install(...wanted);
    for (const [index, example] of examples.entries()) write(`example-${index}.ts`, example);
    write("tsconfig.json", JSON.stringify({ compilerOptions: { ...OPTIONS, typeRoots: [`${MODULES}/@types`] } }));
    const { stdout } = await execa(`${MODULES}/.bin/tsc`, ["--pretty", "false"], { cwd, reject: false });
    return new Set([...stdout.matchAll(/^example-(\d+)\.ts\(/gm)].map(([, index]) => Number(index)));
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
