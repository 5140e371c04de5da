import { createHash } from "node:crypto";
import type { Report } from "../../model/report.js";
import { type Content, markup, trusted } from "../markup.js";
import { clean } from "../view/clean.js";
import { settingsOf, verdictOf } from "../view/verdict.js";
import { SYMBOLS } from "../view/words.js";
import { auditSection } from "./audit.js";
import { comparisonSection } from "./comparison.js";
import { consumersSection } from "./consumers.js";
import { findingsSection } from "./findings.js";
import { matrixSection } from "./matrix.js";
import { fields, openPage, type Page } from "./parts.js";
import { projectsSection } from "./projects.js";
import { reviewSection } from "./review.js";
import { SCRIPT } from "./script.js";
import { STYLES } from "./styles.js";
import { timelineSection } from "./timeline.js";

const SECTIONS: Record<string, (page: Page) => Content> = {
  Review: reviewSection,
  Findings: findingsSection,
  Comparison: comparisonSection,
  Matrix: matrixSection,
  Consumers: consumersSection,
  Projects: projectsSection,
  Audit: auditSection,
  Timeline: timelineSection,
};

/** One file that loads nothing. Its policy admits only our own style sheet and script, should escaping ever fail. */
export function renderHtml(raw: Report): string {
  const report = clean(raw);
  const page = openPage(report);
  const sections = Object.entries(SECTIONS)
    .map(([name, render]) => ({ name, id: name.toLowerCase(), content: render(page) }))
    .filter(({ content }) => content);
  const { mark, word, detail } = verdictOf(report);
  const packages = report.packages.map(({ name, version }) => `${name}@${version}`);
  const title = packages.length > 2 ? `${packages.length} packages` : packages.join(", ") || "No package";
  const started = `${report.startedAt.slice(0, 19).replace("T", " ")} UTC`;
  const policy = `default-src 'none'; style-src ${hash(STYLES)}; script-src ${hash(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  return String(markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${trusted(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${word}: ${title} · pkgtest</title>
<style>${trusted(STYLES)}</style>
</head>
<body>
<header><p class="brand">pkgtest</p><h1>${title}</h1>
<p class="verdict"><strong class="${mark}">${SYMBOLS[mark]} ${word}</strong> <span>${detail}</span></p></header>
<nav aria-label="Sections"><div>${sections.map(({ name, id }) => markup`<a href="#${id}">${name}</a>`)}</div></nav>
<main>
${sections.map(({ name, id, content }) => markup`<section id="${id}"><h2>${name}</h2>\n${content}</section>\n`)}</main>
<footer>${fields([["started", started], ...settingsOf(report), ["pkgtest", report.pkgtestVersion]])}</footer>
<script>${trusted(SCRIPT)}</script>
</body>
</html>
`);
}

function hash(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}
