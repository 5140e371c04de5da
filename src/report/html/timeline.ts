// The bars are SVG, whose positions are attributes: the page's policy forbids inline styles.
import type { Span } from "../../model/report.js";
import { type Content, type Markup, markup } from "../markup.js";
import { spansOf } from "../view/spans.js";
import { duration } from "../view/words.js";
import type { Page } from "./parts.js";

const LEGEND = { host: "on the host", setup: "set-up", install: "install", test: "tests", failed: "failed" };

export function timelineSection({ report, names, idOf }: Page): Content {
  const ran = report.projects.filter(({ status }) => status !== "skipped");
  if (ran.length === 0) return false;
  const total = [...report.timings, ...ran].reduce((end, span) => Math.max(end, span.startMs + span.durationMs), 1);
  const percent = (milliseconds: number): number => Number(((100 * milliseconds) / total).toFixed(2));
  const bar = ({ name, startMs, durationMs }: Span, kind: string): Markup =>
    markup`<rect class="${kind}" x="${percent(startMs)}%" width="${Math.max(percent(durationMs), 0.3)}%" height="100%"
rx="2"><title>${name}: ${duration(durationMs)}</title></rect>`;

  const lanes = [
    ...report.timings.map((span) => ({ span, label: span.name, bars: [bar(span, "host")] })),
    ...ran.map((project) => ({
      span: project,
      label: markup`<a href="#${idOf(project)}">${names.full(project)}</a>`,
      bars: [
        bar({ ...project, name: "in all" }, "whole"),
        ...spansOf(project).map((step) => bar(step, step.failed ? "failed" : step.kind)),
      ],
    })),
  ].sort((a, b) => a.span.startMs - b.span.startMs);
  const rows = lanes.map(
    ({ span, label, bars }) => markup`<div class="lane"><span class="name">${label}</span>
<svg role="img" aria-label="starts at ${duration(span.startMs)}">${bars}</svg>
<span class="time">${duration(span.durationMs)}</span></div>\n`,
  );
  const axis = [0, total / 2, total].map((at) => markup`<span>${at === 0 ? "0" : duration(at)}</span>`);
  const legend = Object.entries(LEGEND).map(([kind, text]) => markup`<span><i class="${kind}"></i>${text}</span>`);
  return markup`<div class="card timeline"><div class="lane"><span class="axis">${axis}</span></div>
${rows}<p class="legend">${legend}</p></div>`;
}
