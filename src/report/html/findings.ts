import type { Group } from "../../base/lists.js";
import { type Content, type Markup, markup } from "../markup.js";
import { titleOf } from "../view/comparison.js";
import { withoutRuntime } from "../view/excerpt.js";
import { type Explained, explainFailures, type Failure, fieldsOf, isSymptom } from "../view/failures.js";
import { troublesOf } from "../view/not-run.js";
import { joinPresent, SEVERITY_MARKS, testName, testNote } from "../view/words.js";
import { badge, copyable, fields, type Page, projectLinks } from "./parts.js";

/** The rest are under their projects. */
const MOST_OUTPUTS = 10;

export function findingsSection(page: Page): Content {
  const { findings, unexplained } = explainFailures(page.report);
  const troubles = troublesOf(page.report).map(
    ({ trouble, projects }) => markup`<article class="card finding error">
<h3>${badge("error")} pkgtest could not finish</h3><p class="message">${trouble.message}</p>
${fields([
  ["next", trouble.hint],
  ["stopped", projectLinks(projects, page)],
])}</article>`,
  );
  const cards = [...troubles, ...findings.map((explained) => findingCard(explained, page))];
  if (unexplained.length > 0) {
    const heading = markup`<h3>${badge("failed")} other failures</h3>`;
    cards.push(markup`<article class="card finding failed">${heading}${outputs(unexplained, true, page)}</article>`);
  }
  return cards.length > 0 ? cards : markup`<p class="card empty">No findings.</p>`;
}

function findingCard({ finding, failures }: Explained, page: Page): Markup {
  const mark = SEVERITY_MARKS[finding.severity];
  const ids = new Set(finding.projects);
  const projects = page.report.projects.filter(({ id }) => ids.has(id));
  const rows = fieldsOf(finding).map(([label, text, isCode]): [string, Content] => [
    label,
    isCode ? copyable(text) : label === "fix" ? markup`<strong>${text}</strong>` : text,
  ]);
  const evidence = outputs(failures, isSymptom(finding), page);
  return markup`<article class="card finding ${mark}">
<h3>${badge(mark)} ${titleOf(finding)} <span class="quiet">${finding.package}</span></h3>
<p class="message">${finding.message}</p>
${fields([...rows, ["seen in", projectLinks(projects, page)]])}${evidence}</article>`;
}

function outputs(groups: Group<Failure>[], isFirstOpen: boolean, page: Page): Markup[] {
  return groups.slice(0, MOST_OUTPUTS).map(([{ project, test }, ...alike], index) => {
    const place = joinPresent([page.names.full(project), alike.length > 0 && `and ${alike.length} more like it`]);
    const rows = fields([
      ["result", testNote(test)],
      ["log", copyable(test.log)],
    ]);
    return markup`<details class="evidence"${isFirstOpen && index === 0 && " open"}>
<summary><span><code>${testName(test)}</code> <span class="quiet">under ${place}</span></span></summary>
${page.output(withoutRuntime(test.output))}${rows}</details>`;
  });
}
