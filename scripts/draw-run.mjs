// Draws docs/run.svg, the README's picture, from a real run on examples/undeclared-dependency. It needs a build and an engine.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import xterm from "@xterm/headless";

const COLUMNS = 100;
const [WIDTH, HEIGHT, MARGIN] = [8.4, 19, 16];
/** By the terminal's colour number. */
const COLOURS = { 1: "#ff7b72", 2: "#56d364", 3: "#e3b341", 5: "#d2a8ff", 6: "#79c0ff" };

const inRepository = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));
const env = { ...process.env, FORCE_COLOR: "1", NO_COLOR: undefined, CI: undefined, GITHUB_ACTIONS: undefined };
const { status, stdout, stderr } = spawnSync(process.execPath, [inRepository("dist/pkgtest.js"), "--no-reuse"], {
  cwd: inRepository("examples/undeclared-dependency"),
  env,
  encoding: "utf8",
});
if (status !== 44) throw new Error(`The example should fail with 44, and exited with ${status}:\n${stdout}${stderr}`);

// The grid, the finding and the verdict, without the progress and the failed test's output.
const blocks = stdout.trimEnd().split("\n\n");
const shown = ["$ npx --no -- pkgtest", ...blocks.slice(1, 3), blocks.at(-1)].join("\n\n");
const terminal = new xterm.Terminal({ cols: COLUMNS, rows: 100, convertEol: true, allowProposedApi: true });
await new Promise((resolve) => terminal.write(shown, resolve));

const screen = terminal.buffer.active;
const rows = Array.from({ length: screen.cursorY + 1 }, (_, row) => textOf(screen.getLine(row), row));
const [width, height] = [COLUMNS * WIDTH + 2 * MARGIN, rows.length * HEIGHT + 2 * MARGIN];
fs.writeFileSync(
  inRepository("docs/run.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-size="14" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" fill="#e6edf3">
<title>A run of pkgtest that finds an undeclared dependency</title>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
${rows.filter(Boolean).join("\n")}
</svg>
`,
);

/** Each word is placed by its column, so that the grid lines up in any font. */
function textOf(line, row) {
  const words = [...line.translateToString(true).matchAll(/\S+/g)].map(({ 0: word, index }) => {
    const cell = line.getCell(index);
    const fill = cell.isDim() ? "#9198a1" : COLOURS[cell.getFgColor()];
    const style = `${fill ? ` fill="${fill}"` : ""}${cell.isBold() ? ' font-weight="bold"' : ""}`;
    return `<tspan x="${(MARGIN + index * WIDTH).toFixed(1)}"${style}>${word.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</tspan>`;
  });
  return words.length > 0 ? `<text y="${MARGIN + (row + 0.75) * HEIGHT}">${words.join(" ")}</text>` : "";
}
