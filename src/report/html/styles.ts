export const STYLES = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --sunk: #f2f4f7; --line: #dfe3e9; --text: #1a202b; --quiet: #59637a; --link: #1d56c9;
  --passed: #14713a; --failed: #bd1e2d; --warning: #875500; --error: #8330b8; --note: #0d6493;
  --host: #8d97ab; --setup: #b3a3e8; --install: #5b93ee; --test: #41b375;
  --mono: ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0e1117; --card: #171b23; --sunk: #10141b; --line: #2a303c; --text: #e4e8f0; --quiet: #99a3b7;
    --link: #83b0ff; --passed: #5fd38d; --failed: #ff858b; --warning: #edbb55; --error: #d3a2ff; --note: #6cc5f5;
    --host: #667085; --setup: #8070c4; --install: #4683e6; --test: #35a568;
  }
}
.passed { --tone: var(--passed); }
.failed { --tone: var(--failed); }
.warning { --tone: var(--warning); }
.error { --tone: var(--error); }
.note { --tone: var(--note); }
.skipped { --tone: var(--quiet); }
.host { --tone: var(--host); }
.setup { --tone: var(--setup); }
.install { --tone: var(--install); }
.test { --tone: var(--test); }
.whole { --tone: var(--line); }

* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; -webkit-text-size-adjust: 100%; }
header, nav div, main, footer { max-width: 64rem; margin: 0 auto; padding: 0 1.5rem; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
:focus-visible { outline: 2px solid var(--link); outline-offset: -2px; border-radius: 6px; }
[id] { scroll-margin-top: 4rem; }
code, pre { font: 0.86rem/1.55 var(--mono); }
h1, h2, h3, p { margin: 0; }
h2 { margin: 2.25rem 0 0.75rem; font-size: 1.15rem; }
.quiet, .time { color: var(--quiet); font-weight: 400; }
.time { min-width: 4.2em; font-size: 0.86rem; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }

header { padding-top: 2.25rem; padding-bottom: 1.5rem; }
header .brand { color: var(--quiet); font: 600 0.86rem var(--mono); }
h1 { margin: 0.2rem 0 0.6rem; font-size: 1.9rem; line-height: 1.2; letter-spacing: -0.02em; }
.verdict { display: flex; flex-wrap: wrap; gap: 0.4rem 0.8rem; align-items: center; color: var(--quiet); }
.verdict strong { padding: 0.2rem 0.85rem; border-radius: 1rem; background: var(--tone); color: var(--card); }
nav { position: sticky; top: 0; z-index: 1; background: var(--page); border-bottom: 1px solid var(--line); }
nav div { display: flex; gap: 1.5rem; overflow-x: auto; }
nav a { padding: 0.7rem 0; color: var(--text); font-weight: 500; white-space: nowrap; }
footer { margin-top: 2.5rem; padding-bottom: 3rem; color: var(--quiet); font-size: 0.86rem; }

.card { margin-bottom: 0.75rem; padding: 1rem 1.25rem; background: var(--card); border: 1px solid var(--line);
  border-radius: 10px; }
.empty, .aside { color: var(--quiet); }
.aside { margin: 0.5rem 0; font-size: 0.92rem; }
.scroll { overflow-x: auto; }
.badge { display: inline-grid; flex: none; place-items: center; width: 1.35rem; height: 1.35rem; border-radius: 50%;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 15%, transparent); font-size: 0.72rem;
  font-weight: 700; line-height: 1; vertical-align: 0.1em; }
.chip { display: inline-block; margin: 0.1rem 0; padding: 0.1rem 0.6rem; border: 1px solid var(--line);
  border-radius: 1rem; font-size: 0.86rem; }
.copy { padding: 0.15rem 0.4rem; border-radius: 5px; background: var(--sunk); -webkit-user-select: all;
  user-select: all; -webkit-box-decoration-break: clone; box-decoration-break: clone; }
.output { max-height: 30rem; margin: 0.6rem 0; padding: 0.75rem 1rem; overflow: auto; white-space: pre-wrap;
  background: var(--sunk); border: 1px solid var(--line); border-radius: 8px; font-size: 0.8rem; }
dl { display: grid; grid-template-columns: 4.2rem minmax(0, 1fr); gap: 0.35rem 0.75rem; align-items: baseline;
  margin: 0.6rem 0; }
dt { white-space: nowrap; color: var(--quiet); font-size: 0.86rem; }
dd { margin: 0; white-space: pre-wrap; }

summary, .row { display: flex; gap: 0.6rem; align-items: center; }
summary { list-style: none; cursor: pointer; }
summary::-webkit-details-marker { display: none; }
summary::before, .row::before { content: ""; flex: none; width: 0.42rem; height: 0.42rem; }
summary::before { border: solid var(--quiet); border-width: 0 1.5px 1.5px 0; rotate: -45deg; }
[open] > summary::before { rotate: 45deg; }

.finding { border-left: 4px solid var(--tone); }
.finding h3 { color: var(--tone); font-size: 0.95rem; }
.finding h3 .quiet { display: inline-block; margin-left: 0.3rem; }
.message { margin: 0.4rem 0 0.75rem; font-size: 1.1rem; font-weight: 600; line-height: 1.4; white-space: pre-wrap; }
.finding dd strong { font-weight: 600; }
.evidence { margin-top: 0.6rem; border-top: 1px solid var(--line); }
.evidence > summary { padding: 0.65rem 0.2rem 0.1rem; }

table { width: 100%; border-collapse: collapse; }
caption { padding-bottom: 0.4rem; font-weight: 600; text-align: left; }
thead th { color: var(--quiet); font-size: 0.86rem; font-weight: 500; white-space: nowrap; }
.consumers th, .consumers td { padding: 0.3rem 1rem 0.3rem 0; text-align: left; vertical-align: top; white-space: nowrap; }
.matrix td { padding: 3px; }
.matrix thead td { width: 20%; }
.matrix tbody th { min-width: 5.5rem; padding-right: 1.5rem; font-weight: 500; text-align: left; }
.cell { display: block; padding: 0.55rem 0.7rem; border: 1px solid transparent; border-radius: 7px; color: var(--tone);
  background: color-mix(in srgb, var(--tone) 10%, transparent); font-size: 0.92rem; font-weight: 500;
  text-align: center; white-space: nowrap; }
.cell:hover, .cell.failed { border-color: var(--tone); text-decoration: none; }

.list { padding: 0; }
.list > * + * { border-top: 1px solid var(--line); }
.list > details > summary, .row { padding: 0.6rem 1rem; }
.list .name { flex: 1; min-width: 0; }
.project > summary .name { font-weight: 500; }
.project > summary .quiet { font-size: 0.92rem; white-space: nowrap; }
.inside { padding: 0 1rem 0.75rem 2rem; }
.tests { margin: 0.9rem 0 0.6rem; border: 1px solid var(--line); border-radius: 8px; }
.tests > details > summary, .row { padding-block: 0.4rem; }
.tests .output { margin-top: 0.2rem; }
.back { font-size: 0.86rem; }

.audit { table-layout: fixed; }
.audit th, .audit td { padding: 0.45rem 1rem 0.45rem 0; text-align: left; vertical-align: baseline; }
.audit th:last-child { width: 22%; }
.audit tbody tr { border-top: 1px solid var(--line); }
.audit summary { color: var(--quiet); }

.lane { display: grid; grid-template-columns: minmax(0, 14rem) minmax(0, 1fr) 4.2rem; gap: 0.75rem; align-items: center;
  min-height: 1.65rem; font-size: 0.86rem; }
.lane .name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.lane svg { width: 100%; height: 0.9rem; border-radius: 2px; background: var(--sunk); }
rect { fill: var(--tone); }
.axis { display: flex; grid-column: 2; justify-content: space-between; color: var(--quiet); white-space: nowrap; }
.legend { display: flex; flex-wrap: wrap; gap: 0.2rem 1.1rem; margin-top: 0.75rem; color: var(--quiet); font-size: 0.86rem; }
.legend i { display: inline-block; width: 0.7rem; height: 0.7rem; margin-right: 0.4rem; border-radius: 2px;
  background: var(--tone); }

@media (max-width: 40rem) {
  header, nav div, main, footer { padding-inline: 0.8rem; }
  nav div { gap: 1rem; justify-content: space-between; font-size: 0.92rem; }
  h1 { font-size: 1.5rem; }
  .card:not(.list) { padding: 0.8rem; }
  dl { grid-template-columns: 3.7rem minmax(0, 1fr); gap: 0.35rem 0.5rem; }
  .matrix tbody th { padding-right: 0.4rem; }
  .list > details > summary, .row { gap: 0.45rem; padding: 0.7rem; }
  .inside { padding: 0 0.7rem 0.7rem; }
  .output { padding: 0.6rem; font-size: 0.74rem; }
  .audit thead { display: none; }
  .audit tr { display: flex; flex-wrap: wrap; padding: 0.35rem 0; }
  .audit td { padding-block: 0.15rem; }
  .audit td:first-child, .audit td:last-child { flex-basis: 100%; }
  .lane { grid-template-columns: minmax(0, 7.5rem) minmax(0, 1fr) 3.6rem; gap: 0.4rem; }
}
`;
