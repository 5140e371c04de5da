// Writes the example on each page of docs/findings from a test case, so that no page can show what pkgtest does not say.
// With --check it writes nothing, and exits with 1 if a page is out of date.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { structuredPatch } from "diff";
import { createJiti } from "jiti";
import { parse } from "yaml";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const jiti = createJiti(import.meta.url, { fsCache: false });
const { conclude } = await jiti.import("../src/diagnose/conclude.ts");
const { SEVERITY_MARKS, SYMBOLS } = await jiti.import("../src/report/view/words.ts");

const MARK = "<!-- scripts/write-examples.mjs writes the rest of this page from test/cases. -->";
/** Most cases run in one project, whose name says nothing of the fault. */
const ONLY_PROJECT = /^npm, on Node 22$/;
const read = (file) => fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
const filesIn = (folder) =>
  (fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [])
    .filter((file) => fs.statSync(path.join(folder, file)).isFile())
    .map((file) => file.replaceAll("\\", "/"))
    .sort();

const cases = filesIn("test/cases")
  .filter((file) => /^[^/]+\/[^/]+\/case\.yaml$/.test(file))
  .map((file) => ({ folder: `test/cases/${path.posix.dirname(file)}`, ...parse(read(`test/cases/${file}`)) }));

for (const page of fs.readdirSync("docs/findings")) {
  const [file, kind] = [`docs/findings/${page}`, path.basename(page, ".md")];
  const [written] = read(file).split(MARK);
  const text = `${[written.trimEnd(), MARK, ...sectionsFor(kind)].join("\n\n")}\n`;
  if (text === read(file)) continue;
  if (!process.argv.includes("--check")) fs.writeFileSync(file, text);
  else {
    console.error(`${file} is out of date. Run: node scripts/write-examples.mjs`);
    process.exitCode = 1;
  }
}

function sectionsFor(kind) {
  const showing = cases.filter(({ findings }) => findings.some((finding) => finding.kind === kind));
  // The one that asks to be shown, or else the one with a fix and the fewest findings.
  const rank = ({ example, folder, findings }) =>
    example ? 0 : findings.length + (fs.existsSync(`${folder}/fixed`) ? 0 : 9);
  const [chosen] = showing.sort((a, b) => rank(a) - rank(b));
  const accepting = [
    "## Accepting it",
    "Run the finding's `pkgtest accept` line to accept that one fault. To accept every finding of this kind:",
    fenced("yaml", `checks: { ignore: [${kind}] }`),
  ];
  if (!chosen) return accepting;

  const { folder, about } = chosen;
  const finding = conclude(JSON.parse(read(`${folder}/observed.json`))).findings.find((each) => each.kind === kind);
  const fields = ["breaks", "example", "works", "fix"]
    .filter((name) => finding[name] && !ONLY_PROJECT.test(finding[name]))
    .map((name) => `  ${name.padEnd(9)}${finding[name]}`);
  const set = fs.existsSync(`${folder}/broken`) ? "broken" : "healthy";
  const fixes = filesIn(`${folder}/fixed`).map((file) => changesIn(folder, file));
  return [
    "## Example",
    about,
    fenced(
      "text",
      filesIn(`${folder}/${set}`)
        .map((file) => `── ${file}\n${shown(`${folder}/${set}/${file}`)}`.trimEnd())
        .join("\n"),
    ),
    "pkgtest says:",
    fenced(
      "text",
      [`${SYMBOLS[SEVERITY_MARKS[finding.severity]]} ${finding.title}: ${finding.message}`, ...fields].join("\n"),
    ),
    ...(fixes.length > 0 ? ["The fix:", fenced("diff", fixes.join("\n"))] : []),
    ...accepting,
  ];
}

/** A package.json without the fields that every case has. */
function shown(file) {
  if (!fs.existsSync(file)) return "";
  if (path.basename(file) !== "package.json") return read(file);
  const { engines, ...fields } = JSON.parse(read(file));
  return `${JSON.stringify(engines?.node === ">=18" ? fields : { ...fields, engines }, null, 2)}\n`;
}

function changesIn(folder, file) {
  const [before, after] = ["broken", "fixed"].map((set) => shown(`${folder}/${set}/${file}`));
  const { hunks } = structuredPatch(file, file, before, after, "", "", { context: 2 });
  return [`# ${file}`, ...hunks.flatMap(({ lines }) => lines).filter((line) => !line.startsWith("\\"))].join("\n");
}

function fenced(language, text) {
  return `\`\`\`${language}\n${text.replace(/[ \t]+$/gm, "")}\n\`\`\``;
}
