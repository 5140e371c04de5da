// The licence of every library in the bundles, and of those that a library has bundled in its turn.
//
// The latter are dev dependencies only so that their texts are at hand, and so that an audit sees their names.
import fs from "node:fs";

/** Those that a library's own bundler has merged into its code, and so left no path of. */
const UNMARKED = {
  jiti: ["acorn", "destr", "escape-string-regexp", "pathe", "pkg-types", "std-env", "ufo", "yoctocolors"],
};
const BUNDLED_PATH = /node_modules\/\.pnpm\/((?:@[\w.-]+\+)?[\w.-]+)@(\d[\w.-]*?)[_/]/g;

/** `inputs` are the files that were bundled. It throws for a library whose licence has no text. */
export function licenceNotices(inputs) {
  const folderOf = (input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0];
  const byText = new Map();
  const add = (folder, title) => {
    const { name, version, license, author } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
    const files = fs.readdirSync(folder).filter((entry) => /^(licen[cs]e|copying|notice)/i.test(entry));
    const texts = files.map((file) => fs.readFileSync(`${folder}/${file}`, "utf8").trim());
    const text =
      texts.join("\n\n") ||
      licenceInReadme(folder) ||
      (license === "MIT" && author && mitLicenceOf(author.name ?? author));
    if (!text) throw new Error(`${name} is bundled, and has no licence text in ${folder}.`);
    byText.set(text, new Set(byText.get(text)).add(`${title ?? `${name}@${version}`} (${license})`));
    return name;
  };
  for (const input of inputs.filter(folderOf).sort()) {
    const owner = add(folderOf(input));
    const text = [input, `${input}.map`]
      .map((file) => (fs.existsSync(file) ? fs.readFileSync(file, "utf8") : ""))
      .join();
    const marked = [...text.matchAll(BUNDLED_PATH)].map(([, name, version]) => [name.replace("+", "/"), `@${version}`]);
    const inner = new Map([...(UNMARKED[owner] ?? []).map((name) => [name, ""]), ...marked]);
    for (const [name, version] of inner) add(installed(name, owner), `${name}${version}, inside ${owner}`);
  }
  return [...byText].map(([text, titles]) => `${[...titles].join("\n")}\n\n${text}\n`).join(`\n${"-".repeat(80)}\n\n`);
}

function licenceInReadme(folder) {
  const readme = fs.existsSync(`${folder}/README.md`) ? fs.readFileSync(`${folder}/README.md`, "utf8") : "";
  return /^#+ Licen[cs]e\s+(Copyright[\s\S]{500,})/m.exec(readme)?.[1].trim();
}

/** Babel's plug-ins and helpers have the licence of its core. */
function installed(name, owner) {
  const folder = [name, name.replace(/^@babel\/.*/, "@babel/core")]
    .map((each) => `node_modules/${each}`)
    .find(fs.existsSync);
  if (!folder) throw new Error(`${owner} bundles ${name}. Add that to devDependencies, for the text of its licence.`);
  return folder;
}

/** For a library that names the licence and ships no copy of it. The terms are those of our own. */
function mitLicenceOf(author) {
  return fs
    .readFileSync("LICENSE", "utf8")
    .replace(/^Copyright.*/m, `Copyright (c) ${author}`)
    .trim();
}
